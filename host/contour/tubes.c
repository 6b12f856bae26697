#include "contour/tubes.h"

#include <stdlib.h>

#include "base/error.h"

#define REFUSE(notes, cause, ...)                                                                  \
    (sl_notes_add(notes, SL_STATUS_FAILED, cause, __VA_ARGS__), SL_ERROR_INPUT)

static sl_code find_bounds(const sl_stack *stack, sl_tubes *tubes, sl_notes *notes) {
    sl_vec low = sl_vec_load(stack->points);
    sl_vec high = low;
    for (size_t c = 0; c < stack->contour_count; c++) {
        for (int64_t i = stack->offsets[c]; i < stack->offsets[c + 1]; i++) {
            sl_vec p = sl_vec_load(stack->points + 3 * i);
            if (!isfinite(p.x + p.y + p.z)) {
                return REFUSE(notes, SL_CAUSE_NOT_FINITE, "contour %zu is not finite", c);
            }
            low = (sl_vec){SL_MIN(low.x, p.x), SL_MIN(low.y, p.y), SL_MIN(low.z, p.z)};
            high = (sl_vec){SL_MAX(high.x, p.x), SL_MAX(high.y, p.y), SL_MAX(high.z, p.z)};
        }
    }
    tubes->centre = sl_vec_mix(low, high, 0.5);
    tubes->diagonal = sl_vec_distance(low, high);
    return SL_OK;
}

static void drop_repeats(const sl_stack *stack, bool open, sl_tubes *tubes, sl_ring *ring) {
    double same = SL_SAME_POINT * tubes->diagonal;
    int end = (int)stack->offsets[ring->contour + 1];
    for (int i = (int)stack->offsets[ring->contour]; i < end; i++) {
        sl_vec p = sl_vec_load(stack->points + 3 * i);
        if (!ring->count || sl_vec_distance(p, ring->points[ring->count - 1]) > same) {
            ring->points[ring->count] = p;
            ring->sources[ring->count++] = i;
        }
        tubes->twins[i] = ring->sources[ring->count - 1];
    }
    if (!open && ring->count > 1 &&
        sl_vec_distance(ring->points[0], ring->points[ring->count - 1]) <= same) {
        for (int i = ring->sources[--ring->count]; i < end; i++) {
            tubes->twins[i] = ring->sources[0];
        }
    }
}

static void measure(sl_ring *ring, bool open, double diagonal) {
    sl_vec origin = ring->points[0];
    sl_vec area = {0};
    sl_vec moment = {0};
    sl_vec mean = {0};
    for (int i = 1; i < ring->count; i++) {
        sl_vec a = sl_vec_sub(ring->points[i - 1], origin);
        sl_vec b = sl_vec_sub(ring->points[i], origin);
        area = sl_vec_add(area, sl_vec_cross(a, b));
        mean = sl_vec_step(mean, b, 1.0 / ring->count);
    }
    ring->normal = sl_vec_unit(area);
    bool flat = sl_vec_length(area) <= 1e-12 * diagonal * diagonal;
    ring->pole = open ? ring->count == 1 : flat;
    for (int i = 1; i < ring->count; i++) {
        sl_vec a = sl_vec_sub(ring->points[i - 1], origin);
        sl_vec b = sl_vec_sub(ring->points[i], origin);
        moment =
            sl_vec_step(moment, sl_vec_add(a, b), sl_vec_dot(sl_vec_cross(a, b), ring->normal));
    }
    ring->centre = flat || open ? sl_vec_add(origin, mean)
                                : sl_vec_step(origin, moment, 1 / (3 * sl_vec_length(area)));
}

static void reverse(sl_ring *ring) {
    for (int i = 0, j = ring->count - 1; i < j; i++, j--) {
        sl_vec point = ring->points[i];
        int source = ring->sources[i];
        ring->points[i] = ring->points[j];
        ring->sources[i] = ring->sources[j];
        ring->points[j] = point;
        ring->sources[j] = source;
    }
    ring->normal = sl_vec_scale(ring->normal, -1);
}

static int by_height(const void *a, const void *b, void *axis) {
    sl_vec apart = sl_vec_sub(((const sl_ring *)a)->centre, ((const sl_ring *)b)->centre);
    double rise = sl_vec_dot(apart, *(sl_vec *)axis);
    return (rise > 0) - (rise < 0);
}

static void orient(sl_tube *tube, bool align, bool open) {
    for (int r = 0; r < tube->ring_count; r++) {
        sl_ring *ring = &tube->rings[r];
        sl_vec run = sl_vec_sub(tube->rings[SL_MIN(r + 1, tube->ring_count - 1)].centre,
                                tube->rings[SL_MAX(r - 1, 0)].centre);
        if (ring->pole) {
            ring->normal = sl_vec_unit(run);
        } else if (align && !open && sl_vec_dot(run, ring->normal) < 0) {
            reverse(ring);
        }
    }
}

static void extend(sl_tube *tube, const sl_stack *stack, bool slab) {
    for (int end = 0; end < 2; end++) {
        const sl_ring *ring = &tube->rings[end ? tube->ring_count - 1 : 0];
        double reach = stack->slice_thickness > 0 ? stack->slice_thickness : 1;
        if (tube->ring_count > 1) {
            sl_vec gap = sl_vec_sub(ring[end ? -1 : 1].centre, ring->centre);
            reach = slab && !ring->pole ? fabs(sl_vec_dot(gap, ring->normal)) : 0;
        }
        tube->extension[end] = sl_vec_scale(ring->normal, end ? reach / 2 : -reach / 2);
        tube->cap_share[end] = 1;
    }
}

sl_code sl_tubes_split(const sl_stack *stack, const sl_options *options, sl_arena *arena,
                       sl_tubes *tubes, sl_notes *notes) {
    *tubes = (sl_tubes){.count = 1, .parallel = true};
    if (!stack->contour_count || !stack->offsets[stack->contour_count]) {
        return REFUSE(notes, SL_CAUSE_EMPTY, "the stack has no points");
    }
    SL_TRY(find_bounds(stack, tubes, notes));
    int64_t total = stack->offsets[stack->contour_count];
    sl_tube *tube = tubes->tubes = SL_NEW_ZEROED(arena, sl_tube, 1);
    sl_ring *rings = SL_NEW(arena, sl_ring, stack->contour_count);
    sl_vec *points = SL_NEW(arena, sl_vec, total);
    int *sources = SL_NEW(arena, int, total);
    tubes->twins = SL_NEW(arena, int, total);
    if (!tube || !rings || !points || !sources || !tubes->twins) {
        return SL_ERROR_MEMORY;
    }
    *tube = (sl_tube){.rings = rings, .sign = 1};
    sl_vec axis = {0};
    int poles = 0;
    for (int c = 0; c < (int)stack->contour_count; c++) {
        int64_t first = stack->offsets[c];
        sl_ring ring = {.points = points + first, .sources = sources + first, .contour = c};
        drop_repeats(stack, options->open, tubes, &ring);
        if (!ring.count) {
            continue;
        }
        measure(&ring, options->open, tubes->diagonal);
        poles += ring.pole;
        if (!ring.pole) {
            tubes->parallel &= sl_vec_length(sl_vec_cross(axis, ring.normal)) < 1e-3;
            axis = sl_vec_length(axis) > 0 ? axis : ring.normal;
        }
        rings[tube->ring_count++] = ring;
    }
    if (poles == tube->ring_count) {
        return REFUSE(notes, SL_CAUSE_DEGENERATE, "no contour encloses an area");
    }
    if (options->align && tubes->parallel) {
        qsort_r(rings, tube->ring_count, sizeof *rings, by_height, &axis);
    }
    orient(tube, options->align, options->open);
    extend(tube, stack, options->caps == SL_CAPS_SLAB);
    return SL_OK;
}
