#include "contour/ends.h"

#include <limits.h>

#include "contour/polygons.h"

#define SKIPPED 1.75 /* a gap over this many times the usual one has slices missing */

static bool ends(const sl_disc *disc, int side) {
    return disc->depth >= 0 && !disc->sides[side].next;
}

/* Let f be the sum of sign times indicator over the discs that end on one side of a plane, and g
 * the same on the other. The area that shows is the integral of (f - g)^2. This gives each cap its
 * part of f^2 or g^2, and cover() takes off the cross terms. */
static void start_caps(sl_layer *layer, int side) {
    for (sl_disc *disc = layer->discs; disc < layer->discs + layer->count; disc++) {
        sl_side *end = &disc->sides[side];
        bool inherits = disc->parent && ends(disc->parent, side);
        end->root = inherits ? disc->parent->sides[side].root : disc;
        end->cap_share = sl_disc_sign(end->root) * sl_disc_sign(disc);
    }
}

static void cover(sl_split *split, sl_disc *below, sl_disc *above) {
    sl_side *up = &below->sides[1];
    sl_side *down = &above->sides[0];
    if (!ends(above, 0) || sl_disc_sign(up->root) != sl_disc_sign(down->root)) {
        return;
    }
    double overlap = sl_polygons_overlap(split, below, above);
    double covered = sl_disc_sign(below) * sl_disc_sign(above) * overlap;
    up->cap_share -= covered / below->outline->area;
    down->cap_share -= covered / above->outline->area;
    up->meets |= overlap > 0;
    down->meets |= overlap > 0;
}

/* A free end is drawn out straight, so it stops short of a tube beside it that spreads over it. */
static void give_way(sl_split *split, sl_disc *disc, int side, sl_layer *beyond) {
    sl_side *end = &disc->sides[side];
    if (end->next || !end->best || end->meets || end->root != disc) {
        return;
    }
    sl_disc_search search = sl_layer_search(beyond, disc->box, disc->depth, disc->depth);
    for (sl_disc *other; (other = sl_disc_search_next(split, &search));) {
        sl_disc *beside = other->sides[!side].next;
        double room = beside ? sl_room_before(sl_polygons_arrival(split, disc, beside, other)) : 1;
        if (room < (end->room > 0 ? end->room : SL_FULL_ROOM)) {
            end->room = room;
        }
    }
}

void sl_ends_between(sl_split *split, sl_layer layers[2], double gap, double spacing) {
    start_caps(&layers[0], 1);
    start_caps(&layers[1], 0);
    for (sl_disc *disc = layers->discs; disc < layers->discs + layers->count; disc++) {
        if (ends(disc, 1)) {
            sl_disc_search search = sl_layer_search(&layers[1], disc->box, 0, INT_MAX);
            for (sl_disc *other; (other = sl_disc_search_next(split, &search));) {
                cover(split, disc, other);
            }
        }
    }
    for (int k = 0; k < 2; k++) {
        for (int i = layers[k].poles; i < layers[k].count; i++) {
            give_way(split, &layers[k].discs[i], !k, &layers[!k]);
            sl_side *end = &layers[k].discs[i].sides[!k];
            const sl_side *root = &end->root->sides[!k];
            double reach = (root->meets ? gap : spacing) / 2;
            end->reach = root->room > 0 ? fmin(reach, root->room * gap) : reach;
        }
    }
}

void sl_ends_outermost(sl_layer *layer, int side, double reach) {
    start_caps(layer, side);
    for (int i = layer->poles; i < layer->count; i++) {
        layer->discs[i].sides[side].reach = reach;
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
