#include "loft/judge.h"

#include <string.h>

#include "base/error.h"
#include "kernels/sections.h"
#include "loft/align/warp.h"
#include "loft/guides.h"
#include "loft/profile/profile.h"

enum {
    MOST_RESTARTS = 4,
    MOST_UNTANGLINGS = 6
};

/* Of the diagonal: contours are seldom flatter than this, so less is not told from a fold. */
#define FOLD_LIMIT 1e-4

static void read_faults(sl_loft *loft, const sl_job *job) {
    /* A row is the last section of its band. */
    const sl_section_verdict *verdicts =
        SL_JOB_AT(sl_section_verdict, job, loft->verdicts) + SL_SECTIONS_A_BAND - 1;
    for (int r = 0; r < loft->row_count; r++, verdicts += SL_SECTIONS_A_BAND) {
        sl_fault fault = {.on_row = verdicts[0].crossing[0] >= 0};
        memcpy(fault.crossing, verdicts[0].crossing, sizeof fault.crossing);
        for (int k = 1; r + 1 < loft->row_count && k <= SL_SECTIONS_A_BAND; k++) {
            fault.fold += verdicts[k].fold;
            if (fault.crossing[0] < 0 && k < SL_SECTIONS_A_BAND) {
                memcpy(fault.crossing, verdicts[k].crossing, sizeof fault.crossing);
            }
        }
        fault.fold = fault.fold <= FOLD_LIMIT * loft->fit->diagonal ? 0 : fault.fold;
        loft->faults[r] = fault;
    }
}

static bool crosses_between(const sl_loft *loft, int r) {
    const sl_fault *fault = &loft->faults[r];
    return fault->crossing[0] >= 0 && !fault[0].on_row && !fault[1].on_row;
}

/* A ruled band has no overshoot to cross or fold by. */
static bool rule_faulty_bands(sl_loft *loft) {
    bool changed = false;
    for (int r = 0; loft->fit->options->creases && r + 1 < loft->row_count; r++) {
        if ((crosses_between(loft, r) || loft->faults[r].fold > 0) &&
            !sl_profile_is_ruled(&loft->profile, r)) {
            loft->profile.creases[r] = loft->profile.creases[r + 1] = true;
            changed = true;
        }
    }
    return changed;
}

/* A ruled band that crosses itself joins places that do not correspond. */
static bool warp_crossing_bands(sl_loft *loft) {
    bool changed = false;
    for (int r = 0; loft->fit->options->align && r + 1 < loft->row_count; r++) {
        if (crosses_between(loft, r) && loft->warps[r] < SL_MOST_WARP) {
            loft->warps[r] = SL_MAX(loft->warps[r] + 1, 2);
            changed = true;
        }
    }
    return changed;
}

/* A row's polygon is simple, so its curve is too once it keeps close enough to it. */
static sl_code untangle_rows(sl_loft *loft) {
    for (int r = 0; loft->untanglings < MOST_UNTANGLINGS && r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        if (loft->faults[r].on_row) {
            if (!sl_row_guide_at(row, loft->faults[r].crossing, loft->fit->arena)) {
                return SL_ERROR_MEMORY;
            }
            row->stale = true;
            loft->state = SL_LOFT_SOLVING;
        }
    }
    loft->untanglings += loft->state == SL_LOFT_SOLVING;
    return SL_OK;
}

sl_code sl_loft_judge(sl_loft *loft, const sl_job *job) {
    read_faults(loft, job);
    SL_TRY(untangle_rows(loft));
    if (loft->state == SL_LOFT_SOLVING || rule_faulty_bands(loft)) {
        return SL_OK;
    }
    if (loft->restarts < MOST_RESTARTS && warp_crossing_bands(loft)) {
        loft->restarts++;
        loft->state = SL_LOFT_STARTING;
        return SL_OK;
    }
    loft->state = SL_LOFT_MEASURING;
    return SL_OK;
}

/* The row's point nearest to v, in input coordinates. */
static sl_vec place_on(const sl_loft *loft, const sl_row *row, double v) {
    sl_vec point = row->points[sl_bisect(row->t, row->count, v)];
    return sl_vec_step(loft->fit->tubes.centre, point, loft->fit->unit);
}

static void report_fault(const sl_loft *loft, int r) {
    sl_notes *notes = &loft->fit->notes;
    const sl_fault *fault = &loft->faults[r];
    const sl_row *row = &loft->rows[r];
    if (fault->on_row) {
        sl_vec at = place_on(loft, row, fault->crossing[0]);
        sl_notes_add(notes, SL_STATUS_WARNING, SL_CAUSE_CROSSING,
                     "the curve of contour %d crosses itself near (%.6g, %.6g, %.6g)",
                     row->ring->contour, at.x, at.y, at.z);
    } else if (fault->crossing[0] >= 0) {
        sl_vec at = sl_vec_mix(place_on(loft, row, fault->crossing[0]),
                               place_on(loft, row + 1, fault->crossing[0]), 0.5);
        sl_notes_add(
            notes, SL_STATUS_WARNING, SL_CAUSE_CROSSING,
            "the surface crosses itself between contours %d and %d, near (%.6g, %.6g, %.6g)",
            row[0].ring->contour, row[1].ring->contour, at.x, at.y, at.z);
    }
    if (fault->fold != 0) {
        sl_notes_add(notes, SL_STATUS_WARNING, SL_CAUSE_FOLD,
                     "the surface runs backwards by %.3g between contours %d and %d",
                     fault->fold * loft->fit->unit, row[0].ring->contour, row[1].ring->contour);
    }
}

void sl_loft_report(const sl_loft *loft) {
    sl_fit *fit = loft->fit;
    double allowed =
        SL_MAX(SL_RESIDUAL_LIMIT * fit->diagonal, fit->options->approximate / fit->unit);
    for (int r = 0; r < loft->row_count; r++) {
        const sl_row *row = &loft->rows[r];
        if (!(row->residual + loft->miss <= allowed)) {
            sl_notes_add(&fit->notes, SL_STATUS_WARNING, SL_CAUSE_RESIDUAL,
                         "the surface misses a point of contour %d by up to %.3g",
                         row->ring->contour, (row->residual + loft->miss) * fit->unit);
        }
        if (row->stray > row->tolerance) {
            sl_notes_add(&fit->notes, SL_STATUS_WARNING, SL_CAUSE_STRAY,
                         "the curve of contour %d strays %.3g from it, over the tolerance of %.3g",
                         row->ring->contour, row->stray * fit->unit, row->tolerance * fit->unit);
        }
        report_fault(loft, r);
        if (r > 0 && row->closed && !row[-1].ring->pole && !row->ring->pole &&
            sl_vec_dot(row->ring->normal, row->forward) *
                    sl_vec_dot(row[-1].ring->normal, row[-1].forward) <
                0) {
            sl_notes_add(&fit->notes, SL_STATUS_WARNING, SL_CAUSE_CROSSING,
                         "contours %d and %d wind opposite ways, so the surface turns inside out",
                         row[-1].ring->contour, row->ring->contour);
        }
    }
}
