#include "loft/loft.h"

#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "loft/align/align.h"
#include "loft/approximate.h"
#include "loft/guides.h"
#include "loft/methods.h"
#include "loft/profile/profile.h"

static sl_code set_tolerances(sl_loft *loft) {
    const sl_fit *fit = loft->fit;
    double tolerance = fit->options->tolerance;
    for (int r = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        row->tolerance = tolerance == SL_OFF ? INFINITY
                         : tolerance == SL_AUTO
                             ? sl_row_auto_tolerance(row, fit->diagonal, fit->arena)
                             : tolerance / fit->unit;
        row->tolerance = sl_worse(row->tolerance, fit->options->approximate / fit->unit);
        if (isnan(row->tolerance) ||
            (tolerance != SL_OFF && !sl_row_guide_ahead(row, fit->arena))) {
            return SL_ERROR_MEMORY;
        }
    }
    return SL_OK;
}

static sl_code start(sl_loft *loft) {
    loft->state = SL_LOFT_SOLVING;
    loft->round = loft->untanglings = 0;
    loft->kept = NULL;
    memset(loft->profile.creases + 1, 0, (size_t)(loft->row_count - 2) * sizeof(bool));
    SL_TRY(sl_loft_make_rows(loft));
    SL_TRY(set_tolerances(loft));
    return loft->approximating ? sl_approximation_start(loft) : SL_OK;
}

sl_code sl_loft_prepare(sl_loft *loft) {
    SL_TRY(loft->state == SL_LOFT_STARTING ? start(loft) : SL_OK);
    SL_TRY(loft->approximating ? SL_OK : sl_loft_choose_knots(loft));
    int columns = loft->knots.count + loft->fit->options->degree_v;
    if (columns > SL_MAX_NET_POINTS / loft->row_count) {
        sl_notes_add(&loft->fit->notes, SL_STATUS_FAILED, SL_CAUSE_LIMIT,
                     "the surface that starts at contour %d needs at least %d x %d control points, "
                     "over the limit of %d",
                     loft->rows[0].ring->contour, loft->row_count, columns, SL_MAX_NET_POINTS);
        return SL_ERROR_INPUT;
    }
    return SL_OK;
}

sl_code sl_loft_open(sl_loft *loft, sl_fit *fit, const sl_tube *tube) {
    int count = SL_MAX(tube->ring_count, 2);
    *loft = (sl_loft){.fit = fit,
                      .tube = tube,
                      .approximating = fit->options->approximate != SL_OFF,
                      .row_count = count,
                      .rows = SL_NEW(fit->arena, sl_row, count),
                      .warps = SL_NEW(fit->arena, int, count),
                      .faults = SL_NEW(fit->arena, sl_fault, count)};
    if (!loft->rows || !loft->warps || !loft->faults ||
        !sl_profile_allocate(&loft->profile, count, fit->options->degree_u, fit->arena)) {
        return SL_ERROR_MEMORY;
    }
    /* The paper's methods keep its parameters, unless the surface then crosses itself. */
    for (int r = 0; r < count; r++) {
        loft->warps[r] = fit->options->method == SL_METHOD_MINIMAL && fit->options->exponent == 1;
    }
    return sl_loft_prepare(loft);
}
