/* Surface integrals by Gauss quadrature. A task is some strips: a strip is one node in u, with all
 * nodes in v. Caps and drawn-out ends are strips too, blended from an end row.
 *
 * With n = dS/dv x dS/du, the divergence theorem gives a closed surface's volume as the integral
 * of S.n / 3, and its first moment as that of S (S.n) / 4.
 *
 * A work-item evaluates the task's rows of the net at a node in v, and blends every strip from
 * those. It shares nothing with its team until the sums at the end. */
#ifndef SL_KERNELS_MEASURE_H
#define SL_KERNELS_MEASURE_H

#include "kernels/lanes.h"
#include "kernels/nodes.h"

/* The most rows of the net that a task reads. A GPU has little private memory, and wants many
 * tasks. */
#define SL_MEASURE_ROWS(team_size) ((team_size) > 1 ? 12 : 32)

/* Weights on `order` rows of the net. */
typedef struct {
    int first, unused;
    double section[SL_MAX_ORDER]; /* give S */
    double slope[SL_MAX_ORDER];   /* give dS/du times the node's weight */
} sl_strip;

enum {
    SL_SUM_FLUX,                     /* S.n */
    SL_SUM_MOMENT,                   /* S (S.n) */
    SL_SUM_AREA = SL_SUM_MOMENT + 3, /* |n| */
    SL_SUM_NORMAL,                   /* n; left out where the order is 2 or 4 */
    SL_SUM_COUNT = SL_SUM_NORMAL + 3
};

typedef struct {
    sl_nodes nodes;
    sl_offset net;       /* [rows, 3, stride]: the first row that the task reads */
    sl_offset strips;    /* sl_strip [count] */
    sl_offset sums;      /* out: [SL_SUM_COUNT] */
    double points[2][3]; /* stand in for rows 1 and 2 where only row 0 is read, as on an end */
    int count, rows, order, unused;
} sl_measure_task;

/* A row at one node of SL_LANES spans. */
typedef struct {
    sl_lanes point[3];
    sl_lanes tangent[3]; /* times the node's weight */
} sl_row_node;

SL_INLINE sl_row_node sl_row_at_node(const sl_lanes *values, const sl_lanes *slopes,
                                     SL_GLOBAL const double *row, int stride, int degree) {
    sl_row_node node;
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        SL_UNROLL
        for (int i = 0; i <= degree; i++) {
            sl_lanes control = SL_LOAD(row + c * stride + i);
            node.point[c] = i ? node.point[c] + values[i] * control : values[i] * control;
            node.tangent[c] = i ? node.tangent[c] + slopes[i] * control : slopes[i] * control;
        }
    }
    return node;
}

SL_INLINE void sl_strip_add(SL_GLOBAL const sl_strip *strip, const sl_row_node *rows, int order,
                            bool normals, sl_lanes *sums) {
    sl_lanes s[3];
    sl_lanes u[3];
    sl_lanes v[3];
    rows += strip->first;
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        s[c] = strip->section[0] * rows->point[c];
        u[c] = strip->slope[0] * rows->point[c];
        v[c] = strip->section[0] * rows->tangent[c];
    }
    for (int a = 1; a < order; a++) {
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            s[c] += strip->section[a] * rows[a].point[c];
            u[c] += strip->slope[a] * rows[a].point[c];
            v[c] += strip->section[a] * rows[a].tangent[c];
        }
    }
    sl_lanes n[3] = {v[1] * u[2] - v[2] * u[1], v[2] * u[0] - v[0] * u[2],
                     v[0] * u[1] - v[1] * u[0]};
    sl_lanes flux = s[0] * n[0] + s[1] * n[1] + s[2] * n[2];
    sums[SL_SUM_AREA] += SL_LANES_SQRT(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    sums[SL_SUM_FLUX] += flux;
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        sums[SL_SUM_MOMENT + c] += s[c] * flux;
        if (normals) {
            sums[SL_SUM_NORMAL + c] += n[c];
        }
    }
}

/* Adds all strips at one node of the SL_LANES spans from `span`. */
SL_INLINE void sl_strips_add(sl_team team, const sl_measure_task *task, int degree, int span,
                             int node, sl_row_node *rows, sl_lanes *sums) {
    int stride = task->nodes.space.stride;
    sl_lanes values[SL_MAX_ORDER];
    sl_lanes slopes[SL_MAX_ORDER];
    SL_UNROLL
    for (int i = 0; i <= degree; i++) {
        values[i] = SL_LOAD(sl_nodes_table(team, task->nodes, degree, node, 0) + i * stride + span);
        slopes[i] = SL_LOAD(sl_nodes_table(team, task->nodes, degree, node, 1) + i * stride + span);
    }
    SL_GLOBAL const double *net = SL_AT(const double, team, task->net) + span;
    for (int r = 0; r < task->rows; r++, net += 3 * stride) {
        rows[r] = sl_row_at_node(values, slopes, net, stride, degree);
    }
    SL_GLOBAL const sl_strip *strips = SL_AT(const sl_strip, team, task->strips);
    if (task->order == 4) { /* a cubic wall and a ruled one are worth unrolling */
        for (int i = 0; i < task->count; i++) {
            sl_strip_add(strips + i, rows, 4, false, sums);
        }
    } else if (task->order == 2) {
        for (int i = 0; i < task->count; i++) {
            sl_strip_add(strips + i, rows, 2, false, sums);
        }
    } else {
        for (int i = 0; i < task->count; i++) {
            sl_strip_add(strips + i, rows, task->order, true, sums);
        }
    }
}

SL_INLINE void sl_kernel_measure(sl_team team, int degree) {
    sl_measure_task task = *SL_TASK(const sl_measure_task, team);
    sl_row_node rows[SL_MEASURE_ROWS(SL_TEAM)];
    for (int i = 0; i < 6; i++) {
        rows[1 + i / 3].point[i % 3] = SL_SPREAD(task.points[i / 3][i % 3]);
        rows[1 + i / 3].tangent[i % 3] = SL_SPREAD(0.0);
    }
    sl_lanes sums[SL_SUM_COUNT];
    SL_UNROLL
    for (int k = 0; k < SL_SUM_COUNT; k++) {
        sums[k] = SL_SPREAD(0.0);
    }
    SL_LANES_FOR (span, team, task.nodes.space.spans) {
        for (int node = 0; node < task.nodes.nodes; node++) {
            sl_strips_add(team, &task, degree, span, node, rows, sums);
        }
    }
    SL_UNROLL
    for (int k = 0; k < SL_SUM_COUNT; k++) {
        double sum = sl_team_sum(team, sl_lanes_sum(sums[k]));
        if (team.member == 0) {
            SL_AT(double, team, task.sums)[k] = sum;
        }
    }
}

#endif
