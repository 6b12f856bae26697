/* Knot refinement: the same curves in a space with more knots, by the Oslo algorithm. Refining a
 * periodic curve into a clamped space clamps it. A task is some curves of one space. */
#ifndef SL_KERNELS_REFINE_H
#define SL_KERNELS_REFINE_H

#include "kernels/space.h"

typedef struct {
    sl_space from, to; /* `to` has all the knots of `from`; only their knots are read */
    sl_offset curves;  /* sl_offset [count, 2]: each curve, and where it goes */
    int count, unused;
} sl_refine_task;

/* The blossoms of the basis functions of one span, at arguments[1..degree] + shift. */
SL_INLINE void sl_blossom(SL_GLOBAL const double *start, int degree,
                          SL_GLOBAL const double *arguments, double shift, double *values) {
    values[0] = 1;
    SL_UNROLL
    for (int k = 1; k <= degree; k++) {
        double x = arguments[k] + shift;
        double carried = 0;
        SL_UNROLL
        for (int i = 0; i < k; i++) {
            double rising =
                values[i] * ((x - start[i + 1 - k]) / (start[i + 1] - start[i + 1 - k]));
            values[i] = carried + (values[i] - rising);
            carried = rising;
        }
        values[k] = carried;
    }
}

SL_INLINE void sl_kernel_refine(sl_team team, int degree) {
    sl_refine_task task = *SL_TASK(const sl_refine_task, team);
    SL_GLOBAL const double *from = SL_AT(const double, team, task.from.knots) + degree;
    SL_GLOBAL const sl_offset *curves = SL_AT(const sl_offset, team, task.curves);
    SL_TEAM_FOR (j, team, task.to.stride) {
        double values[SL_MAX_ORDER] = {0};
        int span = 0;
        if (j < task.to.spans + degree) {
            /* A wrapped control point is computed as its twin, so the two are equal to the bit. */
            int twin = j + (task.to.periodic && j < degree ? task.to.spans : 0);
            SL_GLOBAL const double *arguments = SL_AT(const double, team, task.to.knots) + twin;
            double shift = arguments[0] < from[0] ? 1 : 0;
            span = sl_bisect(from, task.from.spans, arguments[0] + shift);
            sl_blossom(from + span, degree, arguments, shift, values);
        }
        for (int i = 0; i < task.count; i++) {
            SL_GLOBAL const double *source = SL_AT(const double, team, curves[2 * i]) + span;
            SL_GLOBAL double *target = SL_AT(double, team, curves[2 * i + 1]) + j;
            SL_UNROLL
            for (int c = 0; c < 3; c++) {
                double sum = 0;
                SL_UNROLL
                for (int a = 0; a <= degree; a++) {
                    sum += values[a] * source[c * task.from.stride + a];
                }
                target[c * task.to.stride] = sum;
            }
        }
    }
}

#endif
