#include "loft/match/match.h"

#include "base/error.h"
#include "loft/match/fine.h"
#include "loft/match/parting.h"
#include "loft/match/shapes.h"

/* A rough row has no smoothness for its parameter to keep. With steps that vary less than its edges
 * do, it needs fewer knots and fewer guides. */
static void start_afresh(sl_row *row, sl_match_rule rule) {
    sl_parameters(row->points, row->count, true, rule.rough ? SL_ROUGH_EXPONENT : 1, row->t);
}

/* Sets `fits` to whether a shift of its parameters is all that the row needs, and if so makes it.
 * `even` says whether the row before has arc length for its parameter. */
static sl_code try_phase(const sl_row_pair *p, bool even, bool *fits) {
    int pinned = p->rule.paper ? SL_MARK_CORNER : SL_MARK_SHARP;
    bool plain = !sl_row_has_mark(p->row - 1, pinned) || !sl_row_has_mark(p->row, pinned);
    double shift = 0;
    *fits = false;
    if (plain && p->rule.paper) {
        SL_TRY(sl_phase_by_parameter(p, &shift, fits));
    } else if (plain && even && !p->rule.rough) {
        SL_TRY(sl_phase_by_length(p, &shift, fits));
    }
    if (*fits) {
        sl_row_shift(p->row, shift);
    }
    return SL_OK;
}

static sl_code match_pair(sl_row_pair *p, bool *even) {
    if (!sl_flat_row_make(p->row - 1, p->before_axes, p->arena, &p->flats[0]) ||
        !sl_flat_row_make(p->row, p->axes, p->arena, &p->flats[1])) {
        return SL_ERROR_MEMORY;
    }
    bool fits;
    SL_TRY(try_phase(p, *even, &fits));
    if (fits) {
        return SL_OK;
    }
    const sl_rung_ends *ends = sl_row_pair_find_ends(p);
    SL_TRY(ends ? sl_match_finely(p, ends, 0, even) : SL_ERROR_MEMORY);
    if (p->rule.may_part) {
        SL_TRY(sl_row_pair_crosses(p, &p->row->parted));
    }
    if (p->row->parted && !p->rule.paper) {
        start_afresh(p->row, p->rule);
    }
    *even |= p->row->parted;
    return SL_OK;
}

sl_code sl_rows_match(sl_row *rows, int count, sl_match_rule rule, sl_arena *arena) {
    for (int r = 0; rule.rough && !rule.paper && r < count; r++) {
        start_afresh(&rows[r], rule);
    }
    sl_row_pair p = sl_row_pair_start(rows, rule, arena);
    bool even = true;
    for (int r = 1; r < count; r++) {
        sl_arena_mark mark = sl_arena_here(arena);
        sl_row_pair_advance(&p);
        SL_TRY(match_pair(&p, &even));
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}
