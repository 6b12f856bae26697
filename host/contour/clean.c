#include "contour/clean.h"

#include <string.h>

#include "base/limits.h"
#include "base/stack.h"
#include "contour/points.h"

/* Between these, the products of lengths that measuring takes stay well inside a double. */
#define LARGEST 1e30
#define SMALLEST 1e-30

/* Warp beyond these shares of the stack and of its largest contour is shape, not rounding. */
#define NOISE_BY_STACK 1e-3
#define NOISE_BY_CONTOUR 5e-3
#define LEAST_NOISE 1e-9 /* of the stack */

#define MOST_SMOOTH 4 /* rounding warps an outline by at most this many times its roughness */

/* A speck is this share of the largest contour, or a square this many tolerances wide; but no more
 * than the last share of that contour. */
#define SPECK_BY_CONTOUR 1e-4
#define SPECK_BY_TOLERANCE 3
#define LARGEST_SPECK 0.02

static sl_code check_sizes(sl_split *split) {
    const sl_stack *stack = split->stack;
    if (!stack->contour_count) {
        return SL_REFUSE(split, SL_CAUSE_EMPTY, "the stack has no contours");
    }
    if (stack->contour_count > SL_MAX_STACK_CONTOURS) {
        return SL_REFUSE(split, SL_CAUSE_LIMIT, "the stack has %zu contours, and the limit is %d",
                         stack->contour_count, SL_MAX_STACK_CONTOURS);
    }
    if (!(fabs(stack->slice_thickness) <= LARGEST)) {
        return SL_REFUSE(split, SL_CAUSE_NOT_FINITE, "the slice thickness is %g",
                         stack->slice_thickness);
    }
    if (!stack->offsets || stack->offsets[0] != 0) {
        return SL_REFUSE(split, SL_CAUSE_DEGENERATE, "the offsets do not start at 0");
    }
    for (size_t c = 0; c < stack->contour_count; c++) {
        if (stack->offsets[c + 1] < stack->offsets[c]) {
            return SL_REFUSE(split, SL_CAUSE_DEGENERATE, "contour %zu ends before it starts", c);
        }
        long long count = stack->offsets[c + 1] - stack->offsets[c];
        if (count > SL_MAX_CONTOUR_POINTS) {
            return SL_REFUSE(split, SL_CAUSE_LIMIT,
                             "contour %zu has %lld points, and the limit is %d", c, count,
                             SL_MAX_CONTOUR_POINTS);
        }
    }
    long long total = stack->offsets[stack->contour_count];
    if (total > SL_MAX_STACK_POINTS) {
        return SL_REFUSE(split, SL_CAUSE_LIMIT, "the stack has %lld points, and the limit is %d",
                         total, SL_MAX_STACK_POINTS);
    }
    if (!total || !stack->points) {
        return SL_REFUSE(split, SL_CAUSE_EMPTY, "the stack has no points");
    }
    return SL_OK;
}

static sl_code refuse_point(sl_split *split, size_t contour, int64_t index) {
    sl_vec p = sl_vec_load(split->stack->points + 3 * index);
    int within = (int)(index - split->stack->offsets[contour]);
    if (isfinite(p.x) && isfinite(p.y) && isfinite(p.z)) {
        return SL_REFUSE(split, SL_CAUSE_LIMIT,
                         "point %d of contour %zu is (%g, %g, %g), beyond the limit of %g", within,
                         contour, p.x, p.y, p.z, LARGEST);
    }
    return SL_REFUSE(split, SL_CAUSE_NOT_FINITE, "point %d of contour %zu is not finite (%s)",
                     within, contour, isnan(p.x) || isnan(p.y) || isnan(p.z) ? "NaN" : "infinity");
}

static sl_code check_points(sl_split *split) {
    const sl_stack *stack = split->stack;
    for (size_t c = 0; c < stack->contour_count; c++) {
        for (int64_t i = stack->offsets[c]; i < stack->offsets[c + 1]; i++) {
            sl_vec p = sl_vec_load(stack->points + 3 * i);
            if (!(fabs(p.x) + fabs(p.y) + fabs(p.z) <= LARGEST)) {
                return refuse_point(split, c, i);
            }
        }
    }
    return SL_OK;
}

static sl_code find_bounds(sl_split *split) {
    const sl_stack *stack = split->stack;
    sl_extent bounds = sl_points_extent((const sl_vec *)stack->points, (int)sl_stack_points(stack));
    /* Only then can a point be too large, or not a number. */
    if (!(bounds.magnitude <= LARGEST / 2)) {
        SL_TRY(check_points(split));
    }
    sl_vec low = bounds.low;
    sl_vec high = bounds.high;
    split->tubes->centre = sl_vec_mix(low, high, 0.5);
    split->tubes->diagonal = sl_vec_distance(low, high);
    double width = fmax(high.x - low.x, fmax(high.y - low.y, high.z - low.z));
    if (width > 0 && width < SMALLEST) {
        return SL_REFUSE(split, SL_CAUSE_LIMIT, "the stack is %g across, below the limit of %g",
                         width, SMALLEST);
    }
    return SL_OK;
}

/* Fills the empty `ring` with points `first` up to `end`, less those that repeat a neighbour. */
static void copy_distinct(const sl_split *split, int first, int end, sl_ring *ring) {
    const sl_vec *points = (const sl_vec *)split->stack->points;
    int *twins = split->tubes->twins;
    double within = sl_merging_distance(split, points + first, end - first);
    for (int i = first, kept = first; i < end; i++) {
        if (i == first || sl_vec_distance(points[i], points[kept]) > within) {
            sl_ring_append(ring, points[i], i);
            kept = i;
        }
        twins[i] = kept;
    }
    while (!split->options->open && ring->count > 1 &&
           sl_vec_distance(ring->points[0], ring->points[ring->count - 1]) <= within) {
        ring->count--;
        for (; end > ring->sources[ring->count]; end--) {
            twins[end - 1] = first;
        }
    }
}

static void read_contour(const sl_split *split, sl_ring *ring) {
    int first = (int)split->stack->offsets[ring->contour];
    int count = (int)split->stack->offsets[ring->contour + 1] - first;
    const sl_vec *points = (const sl_vec *)split->stack->points + first;
    /* No edge is longer than the diagonal, so this quick test passes over most contours. */
    double near = SL_NEAR_POINT * split->tubes->diagonal;
    if (sl_vec_distance(points[0], points[count - 1]) <= near ||
        sl_points_repeat(points, count, near)) {
        copy_distinct(split, first, first + count, ring);
        return;
    }
    memcpy(ring->points, points, count * sizeof *points);
    for (int i = 0; i < count; i++) {
        ring->sources[i] = split->tubes->twins[first + i] = first + i;
    }
    ring->count = count;
}

/* The most that a point lies above or below the middle of its neighbours. */
static double roughness(const sl_ring *ring) {
    double most = 0;
    for (int i = 0; i < ring->count; i++) {
        sl_vec before = ring->points[i > 0 ? i - 1 : ring->count - 1];
        sl_vec after = ring->points[i + 1 < ring->count ? i + 1 : 0];
        sl_vec offset = sl_vec_sub(ring->points[i], sl_vec_mix(before, after, 0.5));
        most = fmax(most, fabs(sl_vec_dot(offset, ring->normal)));
    }
    return most;
}

/* Rounding moves each point by itself, whereas a warp that was meant is smooth. */
static double find_noise(const sl_outlines *outlines, double diagonal) {
    double least = LEAST_NOISE * diagonal;
    double warp = 0;
    double size = 0;
    for (const sl_outline *one = outlines->items; one < outlines->items + outlines->count; one++) {
        if (one->warp > warp &&
            (one->warp <= least || one->warp <= MOST_SMOOTH * roughness(&one->ring))) {
            warp = one->warp;
        }
        size = fmax(size, one->size);
    }
    return fmin(warp, fmin(NOISE_BY_STACK * diagonal, NOISE_BY_CONTOUR * size)) + least;
}

static double find_speck(const sl_outlines *outlines, double tolerance) {
    double largest = 0;
    for (int i = 0; i < outlines->count; i++) {
        largest = fmax(largest, outlines->items[i].area);
    }
    double width = tolerance > 0 ? SPECK_BY_TOLERANCE * tolerance : 0;
    return fmax(SPECK_BY_CONTOUR * largest, fmin(width * width, LARGEST_SPECK * largest));
}

sl_code sl_clean_stack(sl_split *split, sl_outlines *outlines) {
    SL_TRY(check_sizes(split));
    SL_TRY(find_bounds(split));
    const int64_t *offsets = split->stack->offsets;
    int count = (int)split->stack->contour_count;
    sl_ring all;
    *outlines = (sl_outlines){SL_NEW(split->arena, sl_outline, count), 0, count};
    split->tubes->twins = SL_NEW(split->arena, int, offsets[count]);
    if (!sl_ring_open(&all, (int)offsets[count], 0, split->arena) || !outlines->items ||
        !split->tubes->twins) {
        return SL_ERROR_MEMORY;
    }
    for (int c = 0; c < count; c++) {
        if (offsets[c] == offsets[c + 1]) {
            SL_WARN(split, SL_CAUSE_EMPTY, "check that the file was written whole",
                    "contour %d has no points and is left out", c);
            continue;
        }
        sl_outline *outline = &outlines->items[outlines->count++];
        *outline = (sl_outline){.ring = {.points = all.points + offsets[c],
                                         .sources = all.sources + offsets[c],
                                         .contour = c}};
        read_contour(split, &outline->ring);
        sl_outline_measure(split, outline);
    }
    split->noise = find_noise(outlines, split->tubes->diagonal);
    split->speck = find_speck(outlines, split->options->tolerance);
    return SL_OK;
}
