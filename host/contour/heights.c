#include "contour/heights.h"

#include "contour/warp.h"

#define LEAST_LEAN 0.7 /* the cosine of the angle between a level, warped outline and the axis */
#define MOST_OPEN_WARP                                                                             \
    0.1           /* over its size; beyond it, the normal of an open section says little           \
                   */
#define SUDDEN 20 /* a rise is sudden if those beside it are this many times as high */

enum {
    MOST_PASSED = 16 /* outlines that a warped one may be moved past */
};

/* Up to which difference in height two contours are on one slice. */
typedef struct {
    double always;  /* rounding explains it */
    double unlike;  /* rounding may, and they could hardly be neighbours in a tube */
    double sloppy;  /* careless coordinates may */
    double at_most; /* well below the usual gap */
} closeness;

/* The sum of the normals of the flat or the warped outlines, by area and all turned one way. */
static sl_vec sum_normals(const sl_split *split, const sl_outlines *outlines, bool warped) {
    sl_vec sum = {0};
    for (const sl_outline *one = outlines->items; one < outlines->items + outlines->count; one++) {
        bool has_plane = !one->ring.pole && !(one->thin && split->options->open);
        if (has_plane && sl_outline_is_warped(split, one) == warped) {
            double weight = copysign(one->area, sl_vec_dot(sum, one->ring.normal));
            sum = sl_vec_step(sum, one->ring.normal, weight);
        }
    }
    return sum;
}

static bool lies_across(const sl_split *split, const sl_outline *outline, sl_vec direction) {
    double rounding = sl_outline_rounding(split, outline);
    double tilt = sl_vec_length(sl_vec_cross(outline->ring.normal, direction));
    if (!outline->thin && outline->warp + tilt * outline->size / 2 <= rounding) {
        return true; /* without a pass over its points */
    }
    return sl_outline_spread(outline, direction) <= rounding;
}

sl_axis sl_heights_axis(const sl_split *split, const sl_outlines *outlines) {
    const sl_outline *first = outlines->items;
    const sl_outline *last = first + outlines->count - 1;
    sl_vec sum = sum_normals(split, outlines, false);
    if (sl_vec_length(sum) == 0) {
        sum = sum_normals(split, outlines, true);
    }
    bool backwards = sl_vec_dot(sl_vec_sub(last->ring.centre, first->ring.centre), sum) < 0;
    bool any = sl_vec_length(sum) > 0;
    sl_axis axis = {sl_vec_unit(sl_vec_scale(sum, backwards ? -1 : 1)), any, any};
    for (const sl_outline *one = first; one <= last && axis.level; one++) {
        if (!lies_across(split, one, axis.direction)) {
            axis.parallel = false;
            axis.level = sl_outline_is_warped(split, one) &&
                         fabs(sl_vec_dot(one->ring.normal, axis.direction)) >= LEAST_LEAN &&
                         (!split->options->open || one->warp <= MOST_OPEN_WARP * one->size);
        }
    }
    return axis;
}

/* The gap in which half of the stack's height is reached, counting from the narrowest. */
static double usual_gap(const sl_rank *ranks, int count, sl_rank *gaps) {
    for (int r = 1; r < count; r++) {
        gaps[r - 1] = (sl_rank){ranks[r].key - ranks[r - 1].key, r};
    }
    sl_ranks_sort(gaps, count - 1);
    double left = (ranks[count - 1].key - ranks[0].key) / 2;
    int g = 0;
    while (g < count - 2 && left > gaps[g].key) {
        left -= gaps[g++].key;
    }
    return count > 1 ? gaps[g].key : 0;
}

static closeness find_closeness(const sl_split *split, const sl_outline *items,
                                const sl_rank *ranks, int count, double gap) {
    double diagonal = split->tubes->diagonal;
    if (ranks[count - 1].key - ranks[0].key <= 2 * split->noise + 1e-6 * diagonal) {
        return (closeness){INFINITY, INFINITY, INFINITY, INFINITY}; /* all are on one slice */
    }
    double rounding = fmin(split->noise, 2e-4 * diagonal);
    closeness close = {.always = fmax(rounding, fmin(1e-3 * gap, 1e-4 * diagonal)),
                       .unlike = 2 * split->noise,
                       .sloppy = fmin(0.02 * gap, 1e-3 * diagonal),
                       .at_most = gap / 4};
    /* Contours side by side at nearly one height show that the heights are sloppy. */
    for (int r = 1; r < count; r++) {
        double rise = ranks[r].key - ranks[r - 1].key;
        if (rise > close.always && rise <= close.sloppy &&
            sl_outlines_side_by_side(&items[ranks[r - 1].index], &items[ranks[r].index])) {
            close.always = close.sloppy;
        }
    }
    return close;
}

static bool share_slice(const sl_split *split, closeness close, const sl_outline *a,
                        const sl_outline *b, double rise) {
    if (a == b) {
        return true;
    }
    if (rise > close.at_most) {
        return false;
    }
    if (sl_outline_is_warped(split, a) || sl_outline_is_warped(split, b)) {
        return sl_warp_on_one_sheet(split, a, b);
    }
    return rise <= close.always ||
           (rise <= close.unlike + a->warp + b->warp && !sl_outlines_alike(a, b));
}

/* A sudden change of size over almost no height may be a step, or a hole with a sloppy height. */
static void doubt_rise(sl_split *split, const sl_outline *items, const sl_rank *ranks, int count,
                       int r) {
    const sl_outline *a = &items[ranks[r - 1].index];
    const sl_outline *b = &items[ranks[r].index];
    double rise = ranks[r].key - ranks[r - 1].key;
    bool first = r < 2;
    bool last = r + 1 == count;
    bool sudden = (first || ranks[r - 1].key - ranks[r - 2].key > SUDDEN * rise) &&
                  (last || ranks[r + 1].key - ranks[r].key > SUDDEN * rise);
    if (!sudden || a->ring.pole || b->ring.pole || sl_outlines_alike(a, b) ||
        sl_outline_is_warped(split, a) || sl_outline_is_warped(split, b)) {
        return;
    }
    /* If each goes on its own way, they would be a step in one plane as well. */
    if (!split->even_odd && !first && !last &&
        sl_outlines_like_areas(a, &items[ranks[r - 2].index]) &&
        sl_outlines_like_areas(b, &items[ranks[r + 1].index])) {
        return;
    }
    SL_WARN(split, SL_CAUSE_ASSUMED, "if they are one slice, give them the same height",
            "contours %d and %d are only %.3g apart, and were taken as two slices", a->ring.contour,
            b->ring.contour, rise);
}

/* Whether `b` lies below `a`, although its mean height is `rise` above. */
static bool passes_under(const sl_split *split, const sl_outline *a, const sl_outline *b,
                         double rise, sl_vec direction) {
    if (!sl_outline_is_warped(split, a) && !sl_outline_is_warped(split, b)) {
        return false;
    }
    if (rise >= 2 * (a->warp + b->warp) || sl_outlines_side_by_side(a, b)) {
        return false;
    }
    int above = sl_warp_compare(a, b, direction) - sl_warp_compare(b, a, direction);
    /* Where their shapes do not tell, neighbours keep the order in which they were given. */
    return above < 0 || (above == 0 && b->ring.contour + 1 == a->ring.contour);
}

/* A wide section on a cylinder hangs lower than a narrow one on a smaller cylinder. */
static void reorder_warped(const sl_split *split, const sl_outlines *outlines, sl_vec direction,
                           sl_rank *heights) {
    for (int r = 1; r < outlines->count; r++) {
        sl_rank moved = heights[r];
        int place = r;
        while (place > SL_MAX(0, r - MOST_PASSED) &&
               passes_under(split, &outlines->items[heights[place - 1].index],
                            &outlines->items[moved.index], moved.key - heights[place - 1].key,
                            direction)) {
            heights[place] = heights[place - 1];
            place--;
        }
        heights[place] = moved;
    }
}

/* Holes and islands go on for several slices. If just two warped outlines in the whole stack would
 * share one, and at different heights, they are successive sections after all. */
static void part_lone_pair(const sl_split *split, const sl_outlines *outlines, closeness close,
                           const sl_rank *heights, sl_rank *ranks) {
    int count = outlines->count;
    if (count < 3 || ranks[count - 1].key != count - 2) {
        return;
    }
    int r = 1;
    while (ranks[r].key == r) {
        r++;
    }
    bool warped = sl_outline_is_warped(split, &outlines->items[ranks[r - 1].index]) ||
                  sl_outline_is_warped(split, &outlines->items[ranks[r].index]);
    if (warped && fabs(heights[r].key - heights[r - 1].key) > close.always) {
        for (; r < count; r++) {
            ranks[r].key = r;
        }
    }
}

sl_code sl_heights_group(sl_split *split, const sl_outlines *outlines, sl_vec direction,
                         sl_rank *ranks) {
    const sl_outline *items = outlines->items;
    int count = outlines->count;
    sl_rank *heights = SL_NEW(split->arena, sl_rank, count);
    if (!heights) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < count; i++) {
        sl_vec offset = sl_vec_sub(items[i].ring.centre, split->tubes->centre);
        heights[i] = (sl_rank){sl_vec_dot(offset, direction), i};
    }
    sl_ranks_sort(heights, count);
    closeness close =
        find_closeness(split, items, heights, count, usual_gap(heights, count, ranks));
    reorder_warped(split, outlines, direction, heights);
    for (int r = 0, first = 0, slice = 0; r < count; r++) {
        if (!share_slice(split, close, &items[heights[first].index], &items[heights[r].index],
                         fabs(heights[r].key - heights[first].key))) {
            if (heights[r].key - heights[r - 1].key <= close.sloppy && !split->options->open) {
                doubt_rise(split, items, heights, count, r);
            }
            first = r;
            slice++;
        }
        ranks[r] = (sl_rank){slice, heights[r].index};
    }
    part_lone_pair(split, outlines, close, heights, ranks);
    return SL_OK;
}
