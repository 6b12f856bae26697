#include "loft/review.h"

#include "base/error.h"
#include "kernels/stray.h"
#include "loft/approximate.h"
#include "loft/guides.h"

enum {
    MOST_ROUNDS = 16
};

#define NEAR_LIMIT 0.85 /* of the tolerance */

/* A system is poorly conditioned where knots lie at the edges of their windows. Narrows the windows
 * about each edge that wiggles, or all of them; the row is stale if that asks for a new knot. */
static sl_code repair(sl_loft *loft, sl_row *row, const float *strays, bool everywhere) {
    sl_arena *arena = loft->fit->arena;
    if (!row->tight && !(row->tight = SL_NEW_ZEROED(arena, bool, row->count))) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < row->count; i++) {
        for (int k = -1; (everywhere || signbit(strays[i])) && k <= 2; k++) {
            row->tight[(i + k + row->count) % row->count] = true;
        }
    }
    sl_arena_mark mark = sl_arena_here(arena);
    sl_windows windows = sl_row_windows(row, loft->fit->options->degree_v, 1, arena);
    if (!windows.items) {
        return SL_ERROR_MEMORY;
    }
    row->stale = sl_knots_unserved(row->own.count ? row->own : loft->knots, windows).count > 0;
    loft->fit->rows_repaired += row->stale;
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

static sl_code improve(sl_loft *loft, sl_row *row, int wiggles, const float *strays) {
    bool missed = !(row->residual <= SL_RESIDUAL_LIMIT / 10 * loft->fit->diagonal);
    if (missed || (wiggles && !row->ring->pole)) {
        sl_code code = repair(loft, row, strays, missed);
        if (code != SL_OK || row->stale || missed) {
            return code;
        }
    }
    if (row->stray > sl_row_limit(row)) {
        int before = row->count;
        /* Edges near the limit are guided too, or a neighbour's guide would push them over. */
        if (!sl_row_guide(row, strays, NEAR_LIMIT * row->tolerance, loft->fit->arena)) {
            return SL_ERROR_MEMORY;
        }
        row->stale = row->count > before;
    }
    return SL_OK;
}

sl_code sl_loft_review_rows(sl_loft *loft, const sl_job *job) {
    loft->round++;

    for (int r = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        sl_row_verdict verdict = *SL_JOB_AT(sl_row_verdict, job, row->verdict);
        row->residual = verdict.residual;
        row->stray = row->stale ? verdict.stray : row->stray;
        if (row->stale && !loft->approximating) {
            row->stale = false;
            const float *strays = SL_JOB_AT(float, job, row->strays);
            SL_TRY(loft->round < MOST_ROUNDS ? improve(loft, row, verdict.wiggles, strays) : SL_OK);
        }
    }
    SL_TRY(loft->approximating ? sl_approximation_review(loft, job) : SL_OK);
    for (int r = 0; r < loft->row_count; r++) {
        if (loft->rows[r].stale) {
            return SL_OK;
        }
    }
    loft->state = SL_LOFT_LOFTING;
    return SL_OK;
}
