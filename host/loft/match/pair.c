#include "loft/match/pair.h"

#include "base/dispatch.h"

enum {
    LEAST_SAMPLES = 96
};

/* A step of the fine match is a share of the gap, but within a range of mean edges, and no less
 * than some tolerances. */
#define STEP_GAPS 0.3
#define STEP_EDGES 0.5
#define MOST_STEP_EDGES 2.0
#define STEP_TOLERANCES 1.4

/* A rung that slips by s round a curvature k cuts the bend by s^2 k / 8. That is held under the
 * lesser of these shares of the gap and of the perimeter. */
#define CUT_OF_GAP 0.05
#define CUT_OF_PERIMETER 0.0015
#define LEAST_SLIP 0.5 /* in steps */
#define MOST_SLIP 1.0  /* in gaps */

double sl_row_pair_step(const sl_row_pair *p, double length) {
    const sl_row *before = p->flats[0].row;
    double edge = SL_MIN(before->perimeter / before->count, length / p->row->count);
    double step = SL_MIN(SL_MAX(STEP_GAPS * p->gap, STEP_EDGES * edge), MOST_STEP_EDGES * edge);
    step = SL_MAX(step, STEP_TOLERANCES * p->rule.tolerance);
    length = SL_MAX(length, before->perimeter);
    return SL_MAX(SL_MIN(step, length / LEAST_SAMPLES), length / SL_MATCH_MOST_SAMPLES);
}

SL_DISPATCHED void sl_row_pair_slips(const sl_row_pair *p, const sl_trace *trace, double step,
                                     float *restrict slips) {
    double cut = SL_MIN(CUT_OF_GAP * p->gap, CUT_OF_PERIMETER * step * trace->count);
    float reach = (float)(8 * cut / step);
    float most = (float)SL_MAX(MOST_SLIP * p->gap / step, 1);
    most = SL_MIN(most, (float)trace->count / 16);
    float least = (float)LEAST_SLIP;
    for (int k = 0; k < trace->count; k++) {
        float dx = trace->tx[k + 1] - trace->tx[k - 1];
        float dy = trace->ty[k + 1] - trace->ty[k - 1];
        float curvature = sqrtf(dx * dx + dy * dy) / 2 + 1e-9F;
        float slip = sqrtf(reach / curvature);
        slip = SL_MIN(slip, most);
        slips[k] = SL_MAX(slip, least);
    }
}
