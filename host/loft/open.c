#include "loft/open.h"

#include "base/error.h"
#include "base/stack.h"
#include "loft/match/rows.h"
#include "loft/rows/start.h"

/* What the searches for crossings may take, in comparisons of two boxes. It is linear in the
 * points, and counting keeps the result the same on any machine. */
#define EFFORT_A_STACK 2e8
#define EFFORT_A_POINT 3000

/* Tubes come in the order of their first slices, and a number is left out between two series. */
static void number_series(sl_fit *fit) {
    int series = -1;
    for (sl_loft *loft = fit->lofts; loft < fit->lofts + fit->tubes.count; loft++) {
        series += series < 0 || loft->tube->first_slice > fit->slice_count;
        loft->series = series;
        fit->crowded |= loft->tube->first_slice < fit->slice_count || series > 0;
        fit->slice_count = SL_MAX(fit->slice_count, loft->tube->first_slice + loft->row_count);
    }
}

/* Whether a third of the points are on rough tubes. */
static bool is_mostly_rough(const sl_fit *fit) {
    int64_t balance = 0;
    for (const sl_loft *loft = fit->lofts; loft < fit->lofts + fit->tubes.count; loft++) {
        for (int r = 0; r < loft->row_count; r++) {
            balance += loft->rough ? 2 * loft->rows[r].count : -loft->rows[r].count;
        }
    }
    return balance > 0;
}

static sl_code frame_slices(sl_fit *fit) {
    fit->slices = SL_NEW_ZEROED(fit->arena, sl_slice_frame, fit->slice_count);
    for (int k = fit->tubes.count - 1; fit->slices && k >= 0; k--) {
        const sl_loft *loft = &fit->lofts[k];
        for (const sl_row *row = loft->rows; row < loft->rows + loft->row_count; row++) {
            fit->slices[sl_loft_slice(loft, row)] = (sl_slice_frame){row->centre, row->forward};
        }
    }
    return fit->slices ? SL_OK : SL_ERROR_MEMORY;
}

sl_code sl_fit_open(sl_fit *fit) {
    bool even_odd = fit->settings->nesting == SL_NESTING_EVEN_ODD;
    SL_TRY(
        sl_tubes_split(fit->stack, fit->options, even_odd, fit->arena, &fit->tubes, &fit->notes));
    fit->unit = ldexp(1, ilogb(fit->tubes.diagonal));
    fit->diagonal = fit->tubes.diagonal / fit->unit;
    fit->effort = EFFORT_A_STACK + EFFORT_A_POINT * (double)sl_stack_points(fit->stack);
    fit->lofts = SL_NEW(fit->arena, sl_loft, fit->tubes.count);
    if (!fit->lofts) {
        return SL_ERROR_MEMORY;
    }
    sl_arena_mark mark = sl_arena_here(fit->scratch);
    for (int k = 0; k < fit->tubes.count; k++) {
        const sl_tube *tube = &fit->tubes.tubes[k];
        fit->lofts[k] = (sl_loft){.fit = fit,
                                  .tube = tube,
                                  .row_count = tube->ring_count,
                                  .rows = SL_NEW(fit->arena, sl_row, tube->ring_count)};
    }
    number_series(fit);
    for (int k = 0; k < fit->tubes.count; k++) {
        SL_TRY(fit->lofts[k].rows ? sl_loft_make_rows(&fit->lofts[k]) : SL_ERROR_MEMORY);
        sl_arena_rewind(fit->scratch, mark);
    }
    SL_TRY(frame_slices(fit));
    fit->jitters = is_mostly_rough(fit);
    fit->rough = fit->jitters || fit->settings->axes[0];
    return SL_OK;
}

sl_code sl_fit_start(sl_fit *fit) {
    sl_arena_mark mark = sl_arena_here(fit->scratch);
    for (sl_loft *loft = fit->lofts; loft < fit->lofts + fit->tubes.count; loft++) {
        SL_TRY(loft->matched ? SL_OK : sl_loft_match_rows(loft, NULL));
        sl_arena_rewind(fit->scratch, mark);
        SL_TRY(sl_loft_start(loft));
        sl_arena_rewind(fit->scratch, mark);
    }
    return SL_OK;
}
