#include "contour/walls.h"

#define SAME_SECTION 0.005 /* how much sections of a prism may differ in area, size and place */

enum {
    MOST_LACKING = 8,   /* slices in a row */
    MOST_OUTLINES = 200 /* on each, since all pairs are compared */
};

static bool is_same_section(const sl_outline *a, const sl_outline *b, sl_vec normal) {
    sl_vec aside = sl_vec_cross(sl_vec_sub(a->ring.centre, b->ring.centre), normal);
    return fabs(a->area - b->area) < SAME_SECTION * a->area &&
           fabs(sqrt(a->area) - sqrt(b->area)) + sl_vec_length(aside) < SAME_SECTION * a->size;
}

static bool has_section(const sl_slice *slice, const sl_outline *outline) {
    for (int i = 0; i < slice->outlines.count; i++) {
        if (is_same_section(outline, &slice->outlines.items[i], slice->normal)) {
            return true;
        }
    }
    return false;
}

static const sl_outline *outermost(const sl_slice *slice) {
    return sl_outlines_largest(&slice->outlines);
}

/* Whether each outline of `slice` is also on the slice before it or after it. */
static bool all_go_on(const sl_slice *slice) {
    if (slice->outlines.count > MOST_OUTLINES) {
        return false;
    }
    for (int i = 0; i < slice->outlines.count; i++) {
        const sl_outline *outline = &slice->outlines.items[i];
        if (!has_section(slice - 1, outline) && !has_section(slice + 1, outline)) {
            return false;
        }
    }
    return true;
}

/* Whether a slice has more outlines than the one beyond it, as it would at a step of its own. */
static bool gains_outlines(const sl_slices *slices, int s, int beyond) {
    return beyond >= 0 && beyond < slices->count &&
           slices->items[s].outlines.count > slices->items[beyond].outlines.count;
}

/* The slice on which the outer wall of slice `from` comes back, after some that hold only prisms
 * within it; or -1. */
static int find_return(const sl_slices *slices, int from) {
    const sl_slice *items = slices->items;
    const sl_outline *wall = outermost(&items[from]);
    for (int s = from + 1; s < slices->count && s <= from + 1 + MOST_LACKING; s++) {
        const sl_outline *largest = outermost(&items[s]);
        if (is_same_section(wall, largest, items[s].normal)) {
            /* Without the wall, a hole on one side would be a solid on the other. */
            bool inverts =
                s > from + 1 && (has_section(&items[from], outermost(&items[from + 1])) ||
                                 has_section(&items[s], outermost(&items[s - 1])));
            bool plain =
                !gains_outlines(slices, from, from - 1) && !gains_outlines(slices, s, s + 1);
            return inverts && plain ? s : -1;
        }
        if (s + 1 == slices->count || largest->area > wall->area || !all_go_on(&items[s]) ||
            !sl_outline_surrounds(wall, largest->ring.points[0])) {
            break;
        }
    }
    return -1;
}

static sl_code add_wall(sl_split *split, const sl_outline *wall, sl_slice *slice) {
    SL_TRY(sl_outlines_push_copy(&slice->outlines, wall, split->arena));
    sl_outline *added = &slice->outlines.items[slice->outlines.count - 1];
    double rise = sl_vec_dot(sl_vec_sub(slice->centre, wall->ring.centre), slice->normal);
    for (int i = 0; i < added->ring.count; i++) {
        added->ring.points[i] = sl_vec_step(added->ring.points[i], slice->normal, rise);
        added->ring.sources[i] = -1;
    }
    sl_outline_measure(split, added);
    return SL_OK;
}

sl_code sl_walls_complete(sl_split *split, sl_slices *slices) {
    sl_slice *items = slices->items;
    for (int s = 0; s + 2 < slices->count && items->parallel; s++) {
        int back = items[s].outlines.count > 1 ? find_return(slices, s) : -1;
        if (back == s + 2) {
            SL_TRY(add_wall(split, outermost(&items[s]), &items[s + 1]));
        } else if (back > 0) {
            SL_WARN(split, SL_CAUSE_ASSUMED,
                    "for a waist, use --nesting even-odd; for a bore, draw the outer wall on every "
                    "plane",
                    "contour %d was taken as a waist, but may be a bore within contour %d",
                    outermost(&items[s + 1])->ring.contour, outermost(&items[s])->ring.contour);
        }
    }
    return SL_OK;
}
