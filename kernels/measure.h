/* Surface integrals by Gauss quadrature. A task is some strips: a strip is one node in u, with all
 * nodes in v. Caps and drawn-out ends are strips too, blended from an end row.
 *
 * With n = dS/dv x dS/du, the divergence theorem gives a closed surface's volume as the integral
 * of S.n / 3, and its first moment as that of S (S.n) / 4. */
#ifndef SL_KERNELS_MEASURE_H
#define SL_KERNELS_MEASURE_H

#include "kernels/loft.h"
#include "kernels/nodes.h"

/* S = section + shift; dS/du times the node's weight = slope + slope_shift. */
typedef struct {
    sl_blend section, slope;
    double shift[3], slope_shift[3];
} sl_strip;

enum {
    SL_SUM_FLUX,                     /* S.n */
    SL_SUM_MOMENT,                   /* S (S.n) */
    SL_SUM_AREA = SL_SUM_MOMENT + 3, /* |n| */
    SL_SUM_NORMAL,                   /* n */
    SL_SUM_COUNT = SL_SUM_NORMAL + 3
};

typedef struct {
    sl_nodes nodes;
    sl_offset net;
    sl_offset strips;  /* sl_strip [count] */
    sl_offset scratch; /* [2, 3, stride] */
    sl_offset sums;    /* out: [count, SL_SUM_COUNT] */
    int count, unused;
} sl_measure_task;

/* Coordinates of a curve at one node of SL_LANES spans. */
SL_INLINE void sl_curve_at_nodes(SL_GLOBAL const double *table, SL_GLOBAL const double *curve,
                                 int stride, int degree, sl_lanes *point) {
    SL_UNROLL
    for (int i = 0; i <= degree; i++) {
        sl_lanes value = SL_LOAD(table + (sl_offset)i * stride);
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            sl_lanes term = value * SL_LOAD(curve + c * stride + i);
            point[c] = i ? point[c] + term : term;
        }
    }
}

SL_INLINE void sl_strip_integrate(sl_team team, sl_nodes nodes, SL_GLOBAL const double *section,
                                  int degree, sl_lanes *sums) {
    int stride = nodes.space.stride;
    for (int node = 0; node < nodes.nodes; node++) {
        SL_GLOBAL const double *values = sl_nodes_table(team, nodes, degree, node, 0);
        SL_GLOBAL const double *slopes = sl_nodes_table(team, nodes, degree, node, 1);
        SL_LANES_FOR (j, team, nodes.space.spans) {
            sl_lanes u[3];
            sl_lanes v[3];
            sl_lanes s[3];
            sl_curve_at_nodes(values + j, section + 3 * stride + j, stride, degree, u);
            sl_curve_at_nodes(slopes + j, section + j, stride, degree, v);
            sl_lanes n[3] = {v[1] * u[2] - v[2] * u[1], v[2] * u[0] - v[0] * u[2],
                             v[0] * u[1] - v[1] * u[0]};
            sums[SL_SUM_AREA] += sl_lanes_sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
            sl_curve_at_nodes(values + j, section + j, stride, degree, s);
            sl_lanes flux = s[0] * n[0] + s[1] * n[1] + s[2] * n[2];
            sums[SL_SUM_FLUX] += flux;
            SL_UNROLL
            for (int c = 0; c < 3; c++) {
                sums[SL_SUM_MOMENT + c] += s[c] * flux;
                sums[SL_SUM_NORMAL + c] += n[c];
            }
        }
    }
}

SL_INLINE void sl_kernel_measure(sl_team team, int degree) {
    sl_measure_task task = *SL_TASK(const sl_measure_task, team);
    SL_GLOBAL double *section = SL_AT(double, team, task.scratch);
    int stride = task.nodes.space.stride;
    for (int i = 0; i < task.count; i++) {
        sl_strip strip = SL_AT(const sl_strip, team, task.strips)[i];
        for (int c = 0; c < 3; c++) {
            SL_GLOBAL const double *net = SL_AT(const double, team, task.net) + c * stride;
            SL_LANES_FOR (j, team, stride) {
                SL_STORE(sl_blend_at(&strip.section, net + j, 3 * stride) + strip.shift[c],
                         section + c * stride + j);
                SL_STORE(sl_blend_at(&strip.slope, net + j, 3 * stride) + strip.slope_shift[c],
                         section + (3 + c) * stride + j);
            }
        }
        sl_team_sync();
        sl_lanes sums[SL_SUM_COUNT];
        SL_UNROLL
        for (int k = 0; k < SL_SUM_COUNT; k++) {
            sums[k] = SL_SPREAD(0.0);
        }
        sl_strip_integrate(team, task.nodes, section, degree, sums);
        SL_UNROLL
        for (int k = 0; k < SL_SUM_COUNT; k++) {
            double sum = sl_team_sum(team, sl_lanes_sum(sums[k]));
            if (team.member == 0) {
                SL_AT(double, team, task.sums)[i * SL_SUM_COUNT + k] = sum;
            }
        }
    }
}

#endif
