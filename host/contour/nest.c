#include "contour/nest.h"

#include "contour/overlay.h"
#include "contour/polygons.h"
#include "contour/ranks.h"

#define MOSTLY 0.8 /* the share of a hole that must lie in its solid */
#define ALIKE 0.9  /* crossing discs whose areas are closer than this are one, drawn twice */

/* Two contours in contact. Of all such, the pair that leaves most in doubt is kept. */
typedef struct {
    int contours[2];
    double doubted; /* the area that may or may not be solid; -1 until there is any contact */
    bool notable;
    bool cut_out; /* the smaller was taken as a hole */
} contact;

static void keep_worse(contact *worst, contact found) {
    bool worse = found.notable == worst->notable ? found.doubted > worst->doubted : found.notable;
    if (worse) {
        *worst = found;
    }
}

/* Whether `small` goes with `large`. Without `worst`, discs are known to touch at most. */
static bool belongs(sl_split *split, sl_disc *large, sl_disc *small, contact *worst) {
    sl_relation relation = sl_polygons_relate(split, large, small);
    if (relation != SL_IN_CONTACT) {
        return relation == SL_INSIDE;
    }
    double area = small->outline->area;
    double overlap = sl_polygons_overlap(split, large, small);
    if (!worst) {
        return overlap > area / 2;
    }
    bool cut_out = overlap >= MOSTLY * area && area <= ALIKE * large->outline->area;
    double doubted = cut_out ? fmax(area - overlap, 0) : overlap;
    int a = small->outline->ring.contour;
    int b = large->outline->ring.contour;
    keep_worse(worst, (contact){{SL_MIN(a, b), SL_MAX(a, b)},
                                doubted,
                                sl_split_notable(split, doubted, area),
                                cut_out});
    if (overlap <= SL_MERE_TOUCH * area) {
        return false;
    }
    small->beside = !cut_out;
    small->echo = small->beside && overlap > large->outline->area / 2;
    return true;
}

/* Goes from small to large, with only the discs that have no parent yet in the tree. So a disc
 * is compared with its children, not with all that lies inside it. */
static void find_parents(sl_split *split, sl_layer *layer, const sl_rank *ranks, contact *worst) {
    for (int i = 0; i < layer->count; i++) {
        layer->boxes.leaves[i] = SL_RECT_EMPTY;
    }
    sl_rect_tree_refit(&layer->boxes);
    for (int r = 0; r < layer->count - layer->poles; r++) {
        sl_disc *large = &layer->discs[ranks[r].index];
        sl_disc_search search = sl_layer_search(layer, large->box, 0, 0);
        for (sl_disc *small; (small = sl_disc_search_next(split, &search));) {
            if (belongs(split, large, small, worst)) {
                small->parent = large;
                sl_rect_tree_set(&layer->boxes, (int)(small - layer->discs), SL_RECT_EMPTY);
            }
        }
        sl_rect_tree_set(&layer->boxes, ranks[r].index, large->box);
    }
}

static sl_code find_depths(sl_split *split, sl_layer *layer, contact *worst) {
    SL_TRY(sl_layer_sort(layer, split->arena));
    int count = layer->count - layer->poles;
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, count);
    if (!ranks) {
        return SL_ERROR_MEMORY;
    }
    for (int i = layer->poles; i < layer->count; i++) {
        ranks[i - layer->poles] = (sl_rank){layer->discs[i].outline->area, i};
    }
    sl_ranks_sort(ranks, count);
    int denials = split->denials;
    find_parents(split, layer, ranks, worst);
    sl_polygons_release(split, layer);
    if (split->denials > denials) {
        return SL_REFUSE(split, SL_CAUSE_LIMIT,
                         "the %d contours on the slice of contour %d are too entwined to sort out",
                         layer->count, layer->discs->outline->ring.contour);
    }
    for (int r = count - 1; r >= 0; r--) {
        sl_disc *disc = &layer->discs[ranks[r].index];
        if (disc->parent && disc->beside) {
            disc->parent = disc->parent->parent;
        }
        disc->depth = disc->parent ? disc->parent->depth + 1 : 0;
    }
    return sl_layer_sort(layer, split->arena);
}

static int count_points(const sl_layer *layer) {
    int points = 0;
    for (int i = 0; i < layer->count; i++) {
        points += layer->discs[i].outline->ring.count;
    }
    return points;
}

static void warn_of_overlap(sl_split *split, const contact *worst) {
    const char *outcome = worst->cut_out ? "the smaller was cut out" : "they were united";
    if (worst->contours[0] == worst->contours[1]) {
        SL_WARN(split, SL_CAUSE_MENDED, "check the order of its points",
                "two loops of contour %d overlap, and %s", worst->contours[0], outcome);
    } else {
        SL_WARN(split, SL_CAUSE_MENDED, "if that is wrong, redraw them so that they do not cross",
                "contours %d and %d overlap, and %s", worst->contours[0], worst->contours[1],
                outcome);
    }
}

sl_code sl_nest_layer(sl_split *split, sl_layer *layer) {
    if (layer->count < 2) {
        return SL_OK;
    }
    contact worst = {.doubted = -1};
    SL_TRY(find_depths(split, layer, &worst));
    if (worst.doubted < 0) {
        return SL_OK;
    }
    sl_outlines merged = {0};
    for (int i = 0; i < layer->poles; i++) {
        SL_TRY(sl_outlines_push(&merged, layer->discs[i].outline, split->arena));
    }
    SL_TRY(sl_overlay_merge(split, layer, &merged));
    int count = layer->count;
    int points = count_points(layer);
    SL_TRY(sl_layer_fill(layer, &merged, split->arena));
    if (worst.notable) {
        warn_of_overlap(split, &worst);
    } else if (layer->count != count || count_points(layer) != points) {
        sl_split_count_mend(split, worst.contours[0]);
    }
    return layer->count < 2 ? SL_OK : find_depths(split, layer, NULL);
}
