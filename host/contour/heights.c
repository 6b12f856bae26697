#include "contour/heights.h"

#define ROUNDED_TILT 1e-4 /* how far rounding may tilt a contour, over its size */
#define MOST_WARP 0.1     /* how far a level contour may be from flat, over the same */
#define SUDDEN 20         /* a step is sudden if those beside it are this many times as high */

/* Up to which difference in height two contours are on one slice. */
typedef struct {
    double always;  /* rounding explains it */
    double unlike;  /* rounding may, and they could hardly be neighbours in a tube */
    double sloppy;  /* careless coordinates may */
    double at_most; /* well below the usual gap */
} closeness;

sl_axis sl_heights_axis(const sl_split *split, const sl_outlines *outlines) {
    const sl_outline *first = outlines->items;
    const sl_outline *last = first + outlines->count - 1;
    sl_vec sum = {0};
    double warp = 0;
    for (const sl_outline *one = first; one <= last; one++) {
        if (!one->ring.pole && !(one->thin && split->options->open)) {
            sum = sl_vec_step(sum, one->ring.normal,
                              copysign(one->area, sl_vec_dot(sum, one->ring.normal)));
            warp = fmax(warp, one->warp);
        }
    }
    bool backwards = sl_vec_dot(sl_vec_sub(last->ring.centre, first->ring.centre), sum) < 0;
    bool any = sl_vec_length(sum) > 0;
    sl_axis axis = {sl_vec_unit(sl_vec_scale(sum, backwards ? -1 : 1)), any, any};
    for (const sl_outline *one = first; one <= last && axis.level; one++) {
        double rounding = 2 * split->noise + ROUNDED_TILT * one->size;
        double tilt = sl_vec_length(sl_vec_cross(one->ring.normal, axis.direction));
        if (one->thin || one->warp + tilt * one->size / 2 > rounding) {
            double spread = sl_outline_spread(one, axis.direction);
            axis.parallel &= spread <= rounding;
            axis.level = spread <= rounding + fmin(2 * warp, MOST_WARP * one->size);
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

static bool side_by_side(const sl_outline *a, const sl_outline *b) {
    return sl_vec_distance(a->ring.centre, b->ring.centre) > (a->size + b->size) / 3;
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
            side_by_side(&items[ranks[r - 1].index], &items[ranks[r].index])) {
            close.always = close.sloppy;
        }
    }
    return close;
}

static bool share_slice(closeness close, const sl_outline *a, const sl_outline *b, double rise) {
    return rise <= close.at_most &&
           (rise <= close.always ||
            (rise <= close.unlike + a->warp + b->warp && !sl_outlines_alike(a, b)));
}

/* A sudden change of size over almost no height may be a shoulder, or a hole with a sloppy z. */
static void doubt_step(sl_split *split, const sl_outline *items, const sl_rank *ranks, int count,
                       int r) {
    const sl_outline *a = &items[ranks[r - 1].index];
    const sl_outline *b = &items[ranks[r].index];
    double rise = ranks[r].key - ranks[r - 1].key;
    if (!a->ring.pole && !b->ring.pole && !sl_outlines_alike(a, b) &&
        (r < 2 || ranks[r - 1].key - ranks[r - 2].key > SUDDEN * rise) &&
        (r + 1 == count || ranks[r + 1].key - ranks[r].key > SUDDEN * rise)) {
        SL_WARN(split, SL_CAUSE_ASSUMED,
                "contours %d and %d are only %.3g apart, and were taken as two slices",
                a->ring.contour, b->ring.contour, rise);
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
    for (int r = 0, first = 0, slice = 0; r < count; r++) {
        if (!share_slice(close, &items[heights[first].index], &items[heights[r].index],
                         heights[r].key - heights[first].key)) {
            if (heights[r].key - heights[r - 1].key <= close.sloppy && !split->options->open) {
                doubt_step(split, items, heights, count, r);
            }
            first = r;
            slice++;
        }
        ranks[r] = (sl_rank){slice, heights[r].index};
    }
    return SL_OK;
}
