#include "contour/clean.h"

#include <string.h>

#include "base/limits.h"
#include "base/stack.h"
#include "contour/points.h"
#include "contour/ranks.h"

/* Between these, the products of lengths that measuring takes stay well inside a double. */
#define LARGEST 1e30
#define SMALLEST 1e-30

/* Warp beyond these shares of the stack and of its largest contour is shape, not rounding. */
#define NOISE_BY_STACK 1e-3
#define NOISE_BY_CONTOUR 5e-3
#define LEAST_NOISE 1e-9 /* of the stack */

enum {
    MOST_STARTS = 8, /* tried for a copy, where a contour visits its first point many times */
    CANDIDATES = 4   /* how many contours before it in sorted order a copy is compared with */
};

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
    return total && stack->points ? SL_OK
                                  : SL_REFUSE(split, SL_CAUSE_EMPTY, "the stack has no points");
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

static bool same_point(const sl_tubes *tubes, sl_vec a, sl_vec b) {
    double within = SL_SAME_POINT * tubes->diagonal;
    return sl_vec_dot(sl_vec_sub(a, b), sl_vec_sub(a, b)) <= within * within;
}

/* Fills the empty `ring` with points `first` up to `end`, less those that repeat a neighbour. */
static void copy_distinct(const sl_split *split, int first, int end, sl_ring *ring) {
    const sl_vec *points = (const sl_vec *)split->stack->points;
    int *twins = split->tubes->twins;
    int count = end - first;
    if (!sl_points_repeat(points + first, count, SL_SAME_POINT * split->tubes->diagonal)) {
        memcpy(ring->points, points + first, count * sizeof *points);
        for (int i = first; i < end; i++) {
            twins[i] = i;
        }
        memcpy(ring->sources, twins + first, count * sizeof *twins);
        ring->count = count;
        return;
    }
    for (int i = first, kept = first; i < end; i++) {
        if (i == first || !same_point(split->tubes, points[i], points[kept])) {
            sl_ring_append(ring, points[i], i);
            kept = i;
        }
        twins[i] = kept;
    }
}

static void read_contour(const sl_split *split, sl_ring *ring) {
    int first = (int)split->stack->offsets[ring->contour];
    int end = (int)split->stack->offsets[ring->contour + 1];
    copy_distinct(split, first, end, ring);
    while (!split->options->open && ring->count > 1 &&
           same_point(split->tubes, ring->points[0], ring->points[ring->count - 1])) {
        for (ring->count--; end > ring->sources[ring->count]; end--) {
            split->tubes->twins[end - 1] = first;
        }
    }
}

static double find_noise(const sl_outlines *outlines, double diagonal) {
    double warp = 0;
    double size = 0;
    for (int i = 0; i < outlines->count; i++) {
        warp = fmax(warp, outlines->items[i].warp);
        size = fmax(size, outlines->items[i].size);
    }
    return fmin(warp, fmin(NOISE_BY_STACK * diagonal, NOISE_BY_CONTOUR * size)) +
           LEAST_NOISE * diagonal;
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
            SL_WARN(split, SL_CAUSE_EMPTY, "contour %d has no points and is left out", c);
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
    return SL_OK;
}

/* Whether `copy` is `ring` read from `start` in steps of `step`. If so, it gets its twins. */
static bool repeats_from(sl_split *split, const sl_ring *ring, const sl_ring *copy, int start,
                         int step) {
    int n = ring->count;
    for (int i = 0; i < n; i++) {
        if (!same_point(split->tubes, copy->points[i], ring->points[(n + start + step * i) % n])) {
            return false;
        }
    }
    for (int i = 0; i < n; i++) {
        split->tubes->twins[copy->sources[i]] = ring->sources[(n + start + step * i) % n];
    }
    split->altered = true;
    return true;
}

static bool repeats(sl_split *split, const sl_outline *original, const sl_outline *copy) {
    const sl_ring *ring = &original->ring;
    if (ring->count != copy->ring.count || !same_point(split->tubes, original->low, copy->low) ||
        !same_point(split->tubes, original->high, copy->high)) {
        return false;
    }
    for (int start = 0, tries = 0; start < ring->count && tries < MOST_STARTS; start++) {
        if (same_point(split->tubes, ring->points[start], copy->ring.points[0])) {
            tries++;
            if (repeats_from(split, ring, &copy->ring, start, 1) ||
                repeats_from(split, ring, &copy->ring, start, -1)) {
                return true;
            }
        }
    }
    return false;
}

/* Copies have the same box, and so the same key. The odd weights make other ties unlikely. */
static double box_key(const sl_split *split, const sl_outline *outline) {
    sl_vec low = sl_vec_sub(outline->low, split->tubes->centre);
    return sl_vec_dot(low, (sl_vec){0.0137, 0.0291, 1}) + 0.00713 * outline->size;
}

sl_code sl_clean_copies(sl_split *split, sl_outlines *outlines, bool may_close) {
    sl_outline *items = outlines->items;
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, outlines->count);
    if (!ranks) {
        return SL_ERROR_MEMORY;
    }
    bool align = split->options->align;
    bool closes = align && may_close && outlines->count > 3 &&
                  same_point(split->tubes, items[0].low, items[outlines->count - 1].low);
    int count = outlines->count - closes;
    for (int i = 0; i < count; i++) {
        ranks[i] = (sl_rank){align ? box_key(split, &items[i]) : 0, i};
    }
    sl_ranks_sort(ranks, count);
    for (int r = 0, distinct = 0; r < count; r++) {
        sl_outline *copy = &items[ranks[r].index];
        for (int k = distinct - 1; k >= SL_MAX(0, distinct - (align ? CANDIDATES : 1)); k--) {
            if (repeats(split, &items[ranks[k].index], copy)) {
                copy->ring.count = 0;
                break;
            }
        }
        if (copy->ring.count) {
            ranks[distinct++] = ranks[r];
        }
    }
    int given = outlines->count;
    outlines->count = 0;
    for (int i = 0; i < given; i++) {
        if (items[i].ring.count) {
            items[outlines->count++] = items[i];
        }
    }
    return SL_OK;
}
