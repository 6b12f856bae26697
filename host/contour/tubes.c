#include "contour/tubes.h"

#include "base/stack.h"
#include "contour/assemble.h"
#include "contour/clean.h"
#include "contour/copies.h"
#include "contour/mend.h"
#include "contour/polygons.h"
#include "contour/twins.h"

/* What may be spent on comparing contours, in box comparisons. */
#define EFFORT_A_STACK 2e8
#define EFFORT_A_POINT 3000

/* Sorts the outlines by part, keeping their order within each. */
static sl_code sort_parts(sl_split *split, sl_outlines *outlines) {
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, outlines->count);
    sl_outline *sorted = SL_NEW(split->arena, sl_outline, outlines->count);
    if (!ranks || !sorted) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < outlines->count; i++) {
        ranks[i] = (sl_rank){split->stack->parts[outlines->items[i].ring.contour], i};
    }
    sl_ranks_sort(ranks, outlines->count);
    for (int i = 0; i < outlines->count; i++) {
        sorted[i] = outlines->items[ranks[i].index];
    }
    *outlines = (sl_outlines){sorted, outlines->count, outlines->count};
    return SL_OK;
}

static sl_code find_slices(sl_split *split, sl_outlines *outlines, sl_slices *slices) {
    const int32_t *parts = split->stack->parts;
    sl_axis common = sl_heights_axis(split, outlines);
    split->tubes->parallel = common.parallel;
    *slices = (sl_slices){SL_NEW(split->arena, sl_slice, split->stack->contour_count), 0};
    if (!slices->items) {
        return SL_ERROR_MEMORY;
    }
    if (parts) {
        SL_TRY(sort_parts(split, outlines));
    }
    const sl_outline *items = outlines->items;
    for (int first = 0, end = 0; first < outlines->count; first = end) {
        while (end < outlines->count &&
               (!parts || parts[items[end].ring.contour] == parts[items[first].ring.contour])) {
            end++;
        }
        sl_outlines part = {outlines->items + first, end - first, end - first};
        sl_axis axis = parts && !common.parallel ? sl_heights_axis(split, &part) : common;
        SL_TRY(sl_copies_drop(split, &part, !axis.level));
        SL_TRY(sl_slices_add(split, &part, axis, slices));
    }
    return SL_OK;
}

static sl_code find_spacing(sl_split *split, const sl_slices *slices) {
    sl_rank *gaps = SL_NEW(split->arena, sl_rank, slices->count);
    if (!gaps) {
        return SL_ERROR_MEMORY;
    }
    int count = 0;
    for (int s = 1; s < slices->count; s++) {
        if (!slices->items[s].starts) {
            gaps[count++] = (sl_rank){sl_slices_gap(&slices->items[s - 1], &slices->items[s]), s};
        }
    }
    split->spacing = sl_ranks_median(gaps, count);
    return SL_OK;
}

static sl_code make_tubes(sl_split *split, const sl_slices *slices) {
    int count = 0;
    for (int s = 0; s < slices->count; s++) {
        count += slices->items[s].starts;
    }
    sl_series *series = SL_NEW(split->arena, sl_series, count);
    if (!series) {
        return SL_ERROR_MEMORY;
    }
    for (int first = 0, k = 0; k < count; k++) {
        int end = first + 1;
        while (end < slices->count && !slices->items[end].starts) {
            end++;
        }
        SL_TRY(sl_series_link(split, slices->items + first, end - first, &series[k]));
        first = end;
    }
    return sl_assemble_tubes(split, series, count);
}

static sl_code split_stack(sl_split *split) {
    sl_outlines outlines;
    sl_slices slices;
    SL_TRY(sl_clean_stack(split, &outlines));
    split->effort = EFFORT_A_STACK + EFFORT_A_POINT * (double)sl_stack_points(split->stack);
    if (!split->options->open) {
        SL_TRY(sl_mend_inspect(split, &outlines));
    }
    SL_TRY(find_slices(split, &outlines, &slices));
    SL_TRY(find_spacing(split, &slices));
    SL_TRY(make_tubes(split, &slices));
    if (!split->tubes->count) {
        return SL_REFUSE(split, SL_CAUSE_DEGENERATE, "%s",
                         split->options->open
                             ? "every section is a single point"
                             : "no contour encloses an area: each is a point or lies on one line");
    }
    if (split->estimated) {
        SL_WARN(split, SL_CAUSE_ASSUMED,
                "simplify the contours, or fit their parts as separate stacks",
                "some contours are too entwined to match exactly with the next slice, so tubes "
                "may be cut short and the area is an estimate");
    }
    if (split->slight_mends) {
        sl_notes_add(split->notes, SL_STATUS_FINE, SL_CAUSE_MENDED,
                     "%d slight mend%s, the first in contour %d", split->slight_mends,
                     split->slight_mends == 1 ? "" : "s", split->first_mended);
    }
    return sl_twins_settle(split);
}

sl_code sl_tubes_split(const sl_stack *stack, const sl_options *options, bool even_odd,
                       sl_arena *arena, sl_tubes *tubes, sl_notes *notes) {
    *tubes = (sl_tubes){0};
    sl_split split = {.stack = stack,
                      .options = options,
                      .even_odd = even_odd,
                      .arena = arena,
                      .notes = notes,
                      .tubes = tubes};
    sl_code code = split_stack(&split);
    sl_polygons_close(&split);
    return code;
}
