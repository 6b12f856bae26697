/* Lofting: the control net from the rows' curves, net = A^-1 G curves, column by column. The host
 * factors the band A once for all columns. A task is a range of the 3 stride numbers of a curve. */
#ifndef SL_KERNELS_LOFT_H
#define SL_KERNELS_LOFT_H

#include "kernels/bspline.h"
#include "kernels/lanes.h"

/* A weighted sum of consecutive curves. */
typedef struct {
    int first, count;
    double weights[SL_MAX_ORDER];
} sl_blend;

/* One row of A = L U, and of G. */
typedef struct {
    sl_blend curves;
    sl_blend lower, upper; /* of the net's rows before and after this one */
    double inverse;        /* of U's diagonal */
} sl_loft_step;

typedef struct {
    sl_offset curves, net; /* [curve_count, length] and [rows, length] */
    sl_offset steps;       /* sl_loft_step [rows] */
    sl_offset sections;    /* sl_blend [curve_count]: the net's section at each curve */
    sl_offset miss;        /* out: the most that such a section differs from its curve */
    int curve_count, rows, length, first, count, unused;
} sl_loft_task;

SL_INLINE sl_lanes sl_blend_at(const sl_blend *blend, SL_GLOBAL const double *values, int length) {
    sl_lanes sum = SL_SPREAD(0.0);
    values += (sl_offset)blend->first * length;
    if (blend->count == 4) { /* a cubic's, which is worth unrolling */
        return blend->weights[0] * SL_LOAD(values) + blend->weights[1] * SL_LOAD(values + length) +
               blend->weights[2] * SL_LOAD(values + 2 * length) +
               blend->weights[3] * SL_LOAD(values + 3 * length);
    }
    for (int a = 0; a < blend->count; a++) {
        sum += blend->weights[a] * SL_LOAD(values + (sl_offset)a * length);
    }
    return sum;
}

/* Lofts `count` numbers of each curve. A work-item keeps to its own columns throughout. */
SL_INLINE void sl_loft_columns(sl_team team, SL_GLOBAL const sl_loft_step *steps, int rows,
                               SL_GLOBAL const double *curves, SL_GLOBAL double *net, int length,
                               int count) {
    for (int row = 0; row < rows; row++) {
        sl_loft_step step = steps[row];
        SL_LANES_FOR (j, team, count) {
            sl_lanes value = sl_blend_at(&step.curves, curves + j, length) -
                             sl_blend_at(&step.lower, net + j, length);
            SL_STORE(value, net + (sl_offset)row * length + j);
        }
    }
    for (int row = rows - 1; row >= 0; row--) {
        sl_loft_step step = steps[row];
        SL_LANES_FOR (j, team, count) {
            SL_GLOBAL double *place = net + (sl_offset)row * length + j;
            sl_lanes value = SL_LOAD(place) - sl_blend_at(&step.upper, net + j, length);
            SL_STORE(value * step.inverse, place);
        }
    }
}

SL_ROUTINE void sl_kernel_loft(sl_team team, int degree) {
    (void)degree;
    sl_loft_task task = *SL_TASK(const sl_loft_task, team);
    SL_GLOBAL const double *curves = SL_AT(const double, team, task.curves) + task.first;
    SL_GLOBAL double *net = SL_AT(double, team, task.net) + task.first;
    sl_loft_columns(team, SL_AT(const sl_loft_step, team, task.steps), task.rows, curves, net,
                    task.length, task.count);
    sl_lanes worst = SL_SPREAD(0.0);
    sl_lanes poison = SL_SPREAD(0.0); /* becomes NaN if anything is not finite */
    for (int curve = 0; curve < task.curve_count; curve++) {
        sl_blend section = SL_AT(const sl_blend, team, task.sections)[curve];
        SL_LANES_FOR (j, team, task.count) {
            sl_lanes miss = sl_blend_at(&section, net + j, task.length) -
                            SL_LOAD(curves + (sl_offset)curve * task.length + j);
            worst = SL_LANES_MAX(miss * miss, worst);
            poison += miss * 0.0;
        }
    }
    double miss = sl_team_worst(team, sl_lanes_worst(worst + poison));
    if (team.member == 0) {
        *SL_AT(double, team, task.miss) = sqrt(miss);
    }
}

#endif
