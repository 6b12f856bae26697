#include "contour/slices.h"

#include "contour/tilted.h"

static sl_code find_order(sl_split *split, const sl_outlines *outlines, sl_axis *axis,
                          sl_rank *ranks, bool *closes) {
    int count = outlines->count;
    bool open = split->options->open;
    if (!split->options->align) {
        for (int i = 0; i < count; i++) {
            ranks[i] = (sl_rank){i, i};
        }
        return SL_OK;
    }
    if (axis->level) {
        SL_TRY(sl_heights_group(split, outlines, axis->direction, ranks));
        if (!open || ranks[count - 1].key == count - 1) {
            return SL_OK;
        }
    }
    axis->parallel = axis->level = false;
    if (!open && sl_tilted_fan(split, outlines, axis->direction, ranks)) {
        return SL_OK;
    }
    return sl_tilted_chain(split, outlines, ranks, closes);
}

/* The normal of slice `index` of `count`, turned the way that they run. */
static sl_vec find_normal(const sl_split *split, const sl_slice *slices, int count, int index,
                          sl_axis axis) {
    const sl_slice *slice = &slices[index];
    const sl_outline *largest = sl_outlines_largest(&slice->outlines);
    if (axis.parallel && split->options->align) {
        return axis.direction;
    }
    sl_vec normal = axis.parallel ? axis.direction : largest->ring.normal;
    bool has_plane =
        axis.parallel || !(largest->ring.pole || (largest->thin && split->options->open));

    if (has_plane && axis.level && split->options->align) {
        return sl_vec_scale(normal, sl_vec_dot(axis.direction, normal) < 0 ? -1 : 1);
    }
    sl_vec run = {0};
    for (int other = index - 1; other <= index + 1; other += 2) {
        if (other >= 0 && other < count && !slices[SL_MAX(other, index)].starts) {
            sl_vec step = sl_vec_unit(sl_vec_sub(slices[other].centre, slice->centre));
            run = sl_vec_step(run, step, other - index);
        }
    }
    if (has_plane) {
        return sl_vec_scale(normal, sl_vec_dot(run, normal) < 0 ? -1 : 1);
    }
    if (sl_vec_length(run) > 0) {
        return sl_vec_unit(run);
    }
    const sl_ring *ring = &largest->ring;
    sl_vec across[2];
    sl_vec_frame(sl_vec_unit(sl_vec_sub(ring->points[ring->count - 1], ring->points[0])), across);
    return across[0];
}

/* Makes `closing` a copy of `first`, whose rings are named after the contours that repeat them. */
static sl_code close_ring(sl_split *split, const sl_slice *first, sl_slice *closing) {
    *closing = (sl_slice){.centre = first->centre, .normal = first->normal, .closes = true};
    for (int i = 0; i < first->outlines.count; i++) {
        SL_TRY(sl_outlines_push_copy(&closing->outlines, &first->outlines.items[i], split->arena));
        sl_outline *copy = &closing->outlines.items[i];
        if (copy->repeated_by) {
            copy->ring.contour = copy->repeated_by;
        }
    }
    return SL_OK;
}

sl_code sl_slices_add(sl_split *split, const sl_outlines *outlines, sl_axis axis,
                      sl_slices *slices) {
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, outlines->count);
    sl_outline *sorted = SL_NEW(split->arena, sl_outline, outlines->count);
    if (!ranks || !sorted) {
        return SL_ERROR_MEMORY;
    }
    bool closes = false;
    SL_TRY(find_order(split, outlines, &axis, ranks, &closes));
    split->tubes->parallel &= axis.parallel;
    sl_slice *added = slices->items + slices->count;
    int count = 0;
    for (int first = 0, end = 0; first < outlines->count; first = end) {
        for (; end < outlines->count && ranks[end].key == ranks[first].key; end++) {
            sorted[end] = outlines->items[ranks[end].index];
        }
        sl_slice *slice = &added[count++];
        *slice = (sl_slice){.outlines = {sorted + first, end - first, end - first},
                            .starts = !first || ranks[first].key > ranks[first - 1].key + 1,
                            .parallel = axis.parallel};
        slice->centre = sl_outlines_largest(&slice->outlines)->ring.centre;
        if (first && slice->starts) {
            SL_WARN(split, SL_CAUSE_DEGENERATE,
                    "give each branch a part of its own, or cut the shape by parallel planes",
                    "the contours follow no one path, so contour %d starts a tube of its own",
                    sorted[first].ring.contour);
        }
    }
    for (int s = 0; s < count; s++) {
        added[s].normal = find_normal(split, added, count, s, axis);
    }
    if (closes) {
        SL_TRY(close_ring(split, added, &added[count++]));
    }
    slices->count += count;
    return SL_OK;
}

double sl_slices_gap(const sl_slice *a, const sl_slice *b) {
    sl_vec step = sl_vec_sub(b->centre, a->centre);
    return (fabs(sl_vec_dot(step, a->normal)) + fabs(sl_vec_dot(step, b->normal))) / 2;
}
