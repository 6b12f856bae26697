#include "loft/rows/review.h"

#include <string.h>

#include "base/error.h"
#include "kernels/stray.h"
#include "loft/rows/approximate.h"
#include "loft/rows/guides.h"

enum {
    MOST_SOLVES = 16 /* of a row that passes through its points */
};

#define NEAR_LIMIT 0.85    /* of the tolerance */
#define NOTABLE_WIGGLE 0.7 /* of one that is stated */

/* A system is poorly conditioned where knots lie at the edges of their windows. Narrows the windows
 * about each edge that wiggles, or all of them; the row is stale if that asks for a new knot. */
static sl_code repair(sl_fit *fit, sl_row *row, const float *strays, bool everywhere) {
    double least = SL_MAX(NOTABLE_WIGGLE * sl_fit_stated_tolerance(fit), FLT_MIN);
    for (int i = 0; i < row->count; i++) {
        for (int k = -1; (everywhere || -strays[i] >= least) && k <= 2; k++) {
            row->marks[(i + k + row->count) % row->count] |= SL_MARK_TIGHT;
        }
    }
    sl_arena_mark mark = sl_arena_here(fit->scratch);
    sl_windows windows = sl_row_windows(row, fit->options->degree_v, 1, fit->scratch);
    if (!windows.items) {
        return SL_ERROR_MEMORY;
    }
    row->stale = sl_knots_unserved(sl_curve_space_knots(row->space), windows).count > 0;
    fit->rows_repaired += row->stale;
    sl_arena_rewind(fit->scratch, mark);
    return SL_OK;
}

static sl_code improve(sl_fit *fit, sl_row *row, int wiggles, const float *strays) {
    bool missed = !(row->residual <= SL_RESIDUAL_LIMIT / 10 * fit->diagonal);
    if (missed || (wiggles && !row->ring->pole)) {
        sl_code code = repair(fit, row, strays, missed);
        if (code != SL_OK || row->stale || missed) {
            return code;
        }
    }
    if (row->stray > sl_row_limit(row)) {
        int before = row->count;
        /* Edges near the limit are guided too, or a neighbour's guide would push them over. */
        if (!sl_row_guide(row, strays, NEAR_LIMIT * row->tolerance, fit->arena)) {
            return SL_ERROR_MEMORY;
        }
        row->stale = row->count > before;
    }
    return SL_OK;
}

/* A row that is solved again is given room to grow, since the arena takes nothing back. */
static sl_code keep_curve(sl_row *row, const char *memory, sl_arena *arena) {
    size_t length = sl_curve_length(row->space);
    if (length > row->curve_room) {
        row->curve_room = row->curve ? length + length / 2 : length;
        row->curve = SL_NEW(arena, double, row->curve_room);
        if (!row->curve) {
            return SL_ERROR_MEMORY;
        }
    }
    memcpy(row->curve, memory + row->solution, length * sizeof *row->curve);
    return SL_OK;
}

sl_code sl_loft_review_rows(sl_loft *loft, const char *memory) {
    sl_fit *fit = loft->fit;
    loft->round++;
    for (sl_row *row = loft->rows; row < loft->rows + loft->row_count; row++) {
        if (!row->stale) {
            continue;
        }
        SL_TRY(keep_curve(row, memory, fit->arena));
        const sl_row_verdict *verdict = (const sl_row_verdict *)(memory + row->verdict);
        const float *strays = (const float *)(memory + row->strays);
        row->residual = verdict->residual;
        row->stray = verdict->stray;
        row->stale = row->checked = false;
        row->solves++;
        if (row->drawn) {
            SL_TRY(sl_approximation_review(fit, row));
        } else if (row->solves < MOST_SOLVES) {
            SL_TRY(improve(fit, row, verdict->wiggles, strays));
        }
    }
    return SL_OK;
}
