#include "contour/ends.h"

#include <limits.h>

#include "contour/polygons.h"

#define SKIPPED 1.75 /* a gap over this many times the usual one has slices missing */

static bool ends(const sl_shape *shape, int side) {
    return shape->depth >= 0 && !shape->sides[side].next;
}

/* Let f be the sum of sign times indicator over the shapes that end on one side of a plane, and g
 * the same on the other. The area that shows is the integral of (f - g)^2. This gives each cap its
 * part of f^2 or g^2, and cover() takes off the cross terms. */
static void start_caps(sl_layer *layer, int side) {
    for (sl_shape *shape = layer->shapes; shape < layer->shapes + layer->count; shape++) {
        sl_side *end = &shape->sides[side];
        bool inherits = shape->parent && ends(shape->parent, side);
        end->root = inherits ? shape->parent->sides[side].root : shape;
        end->cap_share = sl_shape_sign(end->root) * sl_shape_sign(shape);
    }
}

static void cover(sl_split *split, sl_shape *below, sl_shape *above) {
    sl_side *up = &below->sides[1];
    sl_side *down = &above->sides[0];
    if (!ends(above, 0) || sl_shape_sign(up->root) != sl_shape_sign(down->root)) {
        return;
    }
    double overlap = sl_polygons_overlap(split, below, above);
    double covered = sl_shape_sign(below) * sl_shape_sign(above) * overlap;
    up->cap_share -= covered / below->outline->area;
    down->cap_share -= covered / above->outline->area;
    up->meets |= overlap > 0;
    down->meets |= overlap > 0;
}

/* A free end is drawn out straight, so it stops short of a tube beside it that spreads over it. */
static void give_way(sl_split *split, sl_shape *shape, int side, sl_layer *beyond) {
    sl_side *end = &shape->sides[side];
    if (end->next || !end->best || end->meets || end->root != shape) {
        return;
    }
    sl_search search = sl_layer_search(beyond, shape->box, shape->depth, shape->depth);
    for (sl_shape *other; (other = sl_search_next(split, &search));) {
        sl_shape *beside = other->sides[!side].next;
        double room = beside ? sl_room_before(sl_polygons_arrival(split, shape, beside, other)) : 1;
        if (room < (end->room > 0 ? end->room : SL_FULL_ROOM)) {
            end->room = room;
        }
    }
}

void sl_ends_between(sl_split *split, sl_layer layers[2], double gap, double spacing) {
    start_caps(&layers[0], 1);
    start_caps(&layers[1], 0);
    for (sl_shape *shape = layers->shapes; shape < layers->shapes + layers->count; shape++) {
        if (ends(shape, 1)) {
            sl_search search = sl_layer_search(&layers[1], shape->box, 0, INT_MAX);
            for (sl_shape *other; (other = sl_search_next(split, &search));) {
                cover(split, shape, other);
            }
        }
    }
    for (int k = 0; k < 2; k++) {
        for (int i = layers[k].poles; i < layers[k].count; i++) {
            give_way(split, &layers[k].shapes[i], !k, &layers[!k]);
            sl_side *end = &layers[k].shapes[i].sides[!k];
            const sl_side *root = &end->root->sides[!k];
            double reach = (root->meets ? gap : spacing) / 2;
            end->reach = root->room > 0 ? fmin(reach, root->room * gap) : reach;
        }
    }
}

void sl_ends_outermost(sl_layer *layer, int side, double reach) {
    start_caps(layer, side);
    for (int i = layer->poles; i < layer->count; i++) {
        layer->shapes[i].sides[side].reach = reach;
    }
}

double sl_ends_spacing(const sl_split *split, const double *gaps, int count, int index) {
    double usual = fmax(split->stack->slice_thickness, 0);
    if (count > 1 || split->spacing < gaps[index]) {
        usual = fmax(usual, split->spacing);
    }
    if (count > 1) {
        double before = gaps[index > 0 ? index - 1 : 1];
        double after = gaps[index + 1 < count ? index + 1 : index - 1];
        usual = fmax(usual, fmax(before, after));
    }
    return usual > 0 && gaps[index] > SKIPPED * usual ? usual : gaps[index];
}
