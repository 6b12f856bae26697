#include "contour/ends.h"

#include <limits.h>

#include "contour/polygons.h"

#define SKIPPED 1.75 /* a gap over this many times the usual one has slices missing */

static bool ends(const sl_disc *disc, int side) {
    return disc->depth >= 0 && !disc->sides[side].next;
}

static void find_roots(sl_layer *layer, int side) {
    for (sl_disc *disc = layer->discs; disc < layer->discs + layer->count; disc++) {
        sl_side *end = &disc->sides[side];
        bool inherits = disc->parent && ends(disc->parent, side);
        end->root = inherits ? disc->parent->sides[side].root : disc;
    }
}

static void cover(sl_split *split, sl_disc *below, sl_disc *above) {
    sl_side *up = &below->sides[1];
    sl_side *down = &above->sides[0];
    if ((up->meets && down->meets) || !ends(above, 0) ||
        sl_disc_sign(up->root) != sl_disc_sign(down->root)) {
        return;
    }
    if (sl_polygons_overlap(split, below, above) > 0) {
        up->meets = down->meets = true;
    }
}

void sl_ends_between(sl_split *split, sl_layer layers[2], double gap, double spacing) {
    find_roots(&layers[0], 1);
    find_roots(&layers[1], 0);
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
            sl_side *end = &layers[k].discs[i].sides[!k];
            end->reach = (end->root->sides[!k].meets ? gap : spacing) / 2;
        }
    }
}

void sl_ends_outermost(sl_layer *layer, int side, double reach) {
    find_roots(layer, side);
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
