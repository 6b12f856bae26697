#include "loft/match/match.h"

#include "base/error.h"
#include "loft/match/fine.h"
#include "loft/match/parting.h"
#include "loft/match/phase.h"
#include "loft/match/pose.h"

#define ROUGH_EXPONENT 0.7

/* Turns the axes by the least rotation that takes one normal to the other, so that a tube which
 * bends does not twist. */
static void transport(sl_vec axes[2], sl_vec from, sl_vec to) {
    double cosine = sl_vec_dot(from, to);
    if (cosine > -0.999) {
        double share = -sl_vec_dot(to, axes[0]) / (1 + cosine);
        axes[0] = sl_vec_unit(sl_vec_step(axes[0], sl_vec_add(from, to), share));
    }
    axes[1] = sl_vec_cross(to, axes[0]);
}

/* A rough row has no smoothness for its parameter to keep. With steps that vary less than
 * its edges do, it needs fewer knots and fewer guides. */
static void start_afresh(sl_row *row, sl_match_rule rule) {
    if (!rule.paper) {
        sl_parameters(row->points, row->count, true, rule.rough ? ROUGH_EXPONENT : 1, row->t);
    }
}

/* `even` says whether the row before has arc length for its parameter, and then this one. */
static sl_code match_pair(const sl_row_pair *p, bool *even) {
    const sl_row *before = p->flats[0].row;
    int pinned = p->rule.paper ? SL_MARK_CORNER : SL_MARK_SHARP;
    bool plain = !sl_row_has_mark(before, pinned) || !sl_row_has_mark(p->row, pinned);
    bool fits = false;
    double shift = 0;
    if (plain && p->rule.paper) {
        SL_TRY(sl_phase_by_parameter(p, &shift, &fits));
    } else if (plain && *even && !p->rule.rough) {
        SL_TRY(sl_phase_by_length(p, &shift, &fits));
    }
    if (fits) {
        sl_row_shift(p->row, shift);
        return SL_OK;
    }
    SL_TRY(sl_match_finely(p, even));
    if (p->rule.may_part) {
        SL_TRY(sl_row_pair_crosses(p, &p->row->parted));
    }
    if (p->row->parted) {
        start_afresh(p->row, p->rule);
        *even = true;
    }
    return SL_OK;
}

sl_code sl_rows_match(sl_row *rows, int count, sl_match_rule rule, sl_arena *arena) {
    sl_vec axes[2][2];
    sl_vec_frame(rows[0].forward, axes[1]);
    bool even = true;
    start_afresh(rows, rule);
    for (int r = 1; r < count; r++) {
        sl_arena_mark mark = sl_arena_here(arena);
        axes[0][0] = axes[1][0];
        axes[0][1] = axes[1][1];
        transport(axes[1], rows[r - 1].forward, rows[r].forward);
        sl_vec way = sl_vec_sub(rows[r].centre, rows[r - 1].centre);
        sl_row_pair p = {.row = &rows[r], .rule = rule, .arena = arena, .axes = axes[1]};
        start_afresh(p.row, rule);
        p.shares = p.row->t;
        p.offset = (sl_xy){sl_vec_dot(way, sl_vec_mix(axes[0][0], axes[1][0], 0.5)),
                           sl_vec_dot(way, sl_vec_mix(axes[0][1], axes[1][1], 0.5))};
        p.gap = fabs(sl_vec_dot(way, sl_vec_mix(rows[r - 1].forward, rows[r].forward, 0.5)));
        for (int side = 0; side < 2; side++) {
            if (!sl_flat_row_make(&rows[r - 1 + side], axes[side], arena, &p.flats[side]) ||
                (!sl_trace_make(&p.flats[side], SL_POSE_NONE, 0, SL_POSE_SAMPLES, arena,
                                &p.coarse[side]))) {
                return SL_ERROR_MEMORY;
            }
        }
        SL_TRY(match_pair(&p, &even));
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}
