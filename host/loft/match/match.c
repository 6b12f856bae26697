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

bool sl_match_is_sure_to_be_fine(const sl_row *row, sl_match_rule rule) {
    int pinned = rule.paper ? SL_MARK_CORNER : SL_MARK_SHARP;
    return (rule.rough && !rule.paper) ||
           (sl_row_has_mark(row - 1, pinned) && sl_row_has_mark(row, pinned));
}

size_t sl_match_run_sure_points(sl_match_run run) {
    size_t points = 0;
    for (int r = 1; r < run.count; r++) {
        points += sl_match_is_sure_to_be_fine(&run.rows[r], run.rule) ? run.rows[r].count : 0;
    }
    return points;
}

/* What one pair hands on to the next. */
typedef struct {
    const sl_rung_ends *found; /* for the pairs that are still to come; or NULL */
    bool even;                 /* the row before has arc length for its parameter */
    sl_vec first;              /* its first point, before it was turned round to its new start */
} progress;

/* Sets `fits` to whether a shift of its parameters is all that the row needs, and if so makes it.
 */
static sl_code try_phase(const sl_row_pair *p, bool even, bool *fits) {
    double shift = 0;
    if (p->rule.paper) {
        SL_TRY(sl_phase_by_parameter(p, &shift, fits));
    } else if (even) {
        SL_TRY(sl_phase_by_length(p, &shift, fits));
    }
    if (*fits) {
        sl_row_shift(p->row, shift);
    }
    return SL_OK;
}

/* Whether the ends rise in order through less than a lap. A device is not trusted for that. */
static bool are_sound(const sl_rung_ends *ends, int count) {
    bool sound = fabs(ends->middle) < 4 && ends[count - 1].middle < ends->middle + 1;
    for (int i = 0; i < count; i++) {
        const sl_rung_ends *e = &ends[i];
        sound &= (e->high >= e->low) & (fabs(e->low - e->middle) < 1) &
                 (fabs(e->high - e->middle) < 1) & (e->slack >= 0) & (e->slack < 1);
        sound &= i == 0 || e->middle > e[-1].middle;
    }
    return sound;
}

static double place_of(const sl_flat_row *flat, sl_vec point) {
    const sl_vec *at = flat->row->points;
    int i = 0;
    while (i + 1 < flat->count &&
           (at[i].x != point.x || at[i].y != point.y || at[i].z != point.z)) {
        i++;
    }
    return flat->places[i];
}

static sl_code match_finely(const sl_row_pair *p, const sl_rung_ends *ends, progress *so_far) {
    if (ends && are_sound(ends, p->row->count)) {
        return sl_match_finely(p, ends, place_of(&p->flats[0], so_far->first), &so_far->even);
    }
    ends = sl_row_pair_find_ends(p);
    return ends ? sl_match_finely(p, ends, 0, &so_far->even) : SL_ERROR_MEMORY;
}

static sl_code match_pair(sl_row_pair *p, progress *so_far) {
    if (!sl_flat_row_make(p->row - 1, p->before_axes, p->arena, &p->flats[0]) ||
        !sl_flat_row_make(p->row, p->axes, p->arena, &p->flats[1])) {
        return SL_ERROR_MEMORY;
    }
    const sl_rung_ends *ends = NULL;
    if (!sl_match_is_sure_to_be_fine(p->row, p->rule)) {
        bool fits = false;
        SL_TRY(try_phase(p, so_far->even, &fits));
        if (fits) {
            return SL_OK;
        }
    } else if (so_far->found) {
        ends = so_far->found;
        so_far->found += p->row->count;
    }
    SL_TRY(match_finely(p, ends, so_far));
    if (p->rule.may_part) {
        SL_TRY(sl_row_pair_crosses(p, &p->row->parted));
    }
    if (p->row->parted && !p->rule.paper) {
        start_afresh(p->row, p->rule);
    }
    so_far->even |= p->row->parted;
    return SL_OK;
}

sl_code sl_rows_match(sl_match_run run, const sl_rung_ends *found, sl_arena *arena) {
    for (int r = 0; run.rule.rough && !run.rule.paper && r < run.count; r++) {
        start_afresh(&run.rows[r], run.rule);
    }
    sl_row_pair p = sl_row_pair_start(run.rows, run.rule, arena);
    progress so_far = {found, true, run.rows->points[0]};
    for (int r = 1; r < run.count; r++) {
        sl_arena_mark mark = sl_arena_here(arena);
        sl_row_pair_advance(&p);
        sl_vec first = p.row->points[0];
        SL_TRY(match_pair(&p, &so_far));
        so_far.first = first;
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}
