#include "contour/slices.h"

#include "contour/tilted.h"

static sl_code find_order(sl_split *split, const sl_outlines *outlines, sl_axis *axis,
                          sl_rank *ranks) {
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
    axis->parallel = false;
    if (!open && sl_tilted_fan(split, outlines, axis->direction, ranks)) {
        return SL_OK;
    }
    return sl_tilted_chain(split, outlines, ranks);
}

static const sl_outline *largest_of(const sl_outlines *outlines) {
    const sl_outline *largest = outlines->items;
    for (int i = 1; i < outlines->count; i++) {
        largest = outlines->items[i].area > largest->area ? &outlines->items[i] : largest;
    }
    return largest;
}

/* The normal of slice `index` of `count`, turned the way that they run. */
static sl_vec find_normal(const sl_split *split, const sl_slice *slices, int count, int index,
                          sl_axis axis) {
    const sl_slice *slice = &slices[index];
    const sl_outline *largest = largest_of(&slice->outlines);
    if (axis.parallel && split->options->align) {
        return axis.direction;
    }
    sl_vec normal = axis.parallel ? axis.direction : largest->ring.normal;
    bool has_plane =
        axis.parallel || !(largest->ring.pole || (largest->thin && split->options->open));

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

sl_code sl_slices_add(sl_split *split, const sl_outlines *outlines, sl_axis axis,
                      sl_slices *slices) {
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, outlines->count);
    sl_outline *sorted = SL_NEW(split->arena, sl_outline, outlines->count);
    if (!ranks || !sorted) {
        return SL_ERROR_MEMORY;
    }
    SL_TRY(find_order(split, outlines, &axis, ranks));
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
        slice->centre = largest_of(&slice->outlines)->ring.centre;
        if (first && slice->starts) {
            SL_WARN(split, SL_CAUSE_DEGENERATE,
                    "the contours follow no one path, so contour %d starts a tube of its own",
                    sorted[first].ring.contour);
        }
    }
    for (int s = 0; s < count; s++) {
        added[s].normal = find_normal(split, added, count, s, axis);
    }
    slices->count += count;
    return SL_OK;
}

double sl_slices_gap(const sl_slice *a, const sl_slice *b) {
    sl_vec step = sl_vec_sub(b->centre, a->centre);
    return (fabs(sl_vec_dot(step, a->normal)) + fabs(sl_vec_dot(step, b->normal))) / 2;
}
