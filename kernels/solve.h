/* The batched solver: each work-item factors and solves SL_LANES rows side by side, in lock step
 * and without pivoting. A task is a run of groups that share one block of scratch. */
#ifndef SL_KERNELS_SOLVE_H
#define SL_KERNELS_SOLVE_H

#include "kernels/kkt.h"

typedef struct {
    sl_offset systems; /* sl_system [..] */
    sl_offset groups;  /* int [count + 1]: group g is systems groups[g] up to groups[g + 1] */
    sl_offset scratch; /* SL_TEAM times the largest sl_kkt_scratch() */
    int count, unused;
} sl_solve_task;

#define SL_MOST_WIDTH (2 * (SL_MAX_ORDER - 1))

/* M = L D L' in place, with 1 / D on the diagonal. The band is padded with `width` columns. */
SL_INLINE void sl_band_factor(SL_GLOBAL double *band, int unknowns, int width) {
    for (int j = 0; j < unknowns; j++) {
        SL_GLOBAL double *column = SL_ENTRY_AT(band, (sl_offset)j * (width + 1));
        sl_lanes inverse = 1.0 / SL_VECTOR_AT(column, 0);
        sl_lanes below[SL_MOST_WIDTH + 1];
        SL_UNROLL
        for (int a = 1; a <= width; a++) {
            below[a] = SL_VECTOR_AT(column, a);
        }
        SL_VECTOR_AT(column, 0) = inverse;
        SL_UNROLL
        for (int a = 1; a <= width; a++) {
            sl_lanes factor = below[a] * inverse;
            SL_VECTOR_AT(column, a) = factor;
            SL_UNROLL
            for (int b = a; b <= width; b++) {
                SL_VECTOR_AT(column, a * width + b) -= factor * below[b];
            }
        }
    }
}

/* Solves L D L' x = b in place, with the last `width` unknowns kept in registers. */
SL_INLINE void sl_band_solve(SL_GLOBAL double *band, int unknowns, int width, SL_GLOBAL double *b) {
    sl_lanes recent[SL_MOST_WIDTH + 1];
    SL_UNROLL
    for (int a = 0; a <= width; a++) {
        recent[a] = SL_SPREAD(0.0);
    }
    for (int j = 0; j < unknowns; j++) {
        SL_GLOBAL double *column = SL_ENTRY_AT(band, (sl_offset)j * (width + 1));
        sl_lanes x = SL_VECTOR_AT(b, j) - recent[0];
        SL_VECTOR_AT(b, j) = x * SL_VECTOR_AT(column, 0);
        SL_UNROLL
        for (int a = 0; a < width; a++) {
            recent[a] = recent[a + 1] + SL_VECTOR_AT(column, a + 1) * x;
        }
    }
    SL_UNROLL
    for (int a = 0; a < width; a++) {
        recent[a] = SL_SPREAD(0.0);
    }
    for (int j = unknowns - 1; j >= 0; j--) {
        SL_GLOBAL double *column = SL_ENTRY_AT(band, (sl_offset)j * (width + 1));
        sl_lanes x = SL_VECTOR_AT(b, j);
        SL_UNROLL
        for (int a = width; a > 0; a--) {
            x -= SL_VECTOR_AT(column, a) * recent[a - 1];
            recent[a] = recent[a - 1];
        }
        SL_VECTOR_AT(b, j) = recent[0] = x;
    }
}

SL_INLINE void sl_kernel_solve(sl_team team, int degree) {
    sl_solve_task task = *SL_TASK(const sl_solve_task, team);
    SL_GLOBAL const int *groups = SL_AT(const int, team, task.groups);
    SL_GLOBAL double *scratch = SL_AT(double, team, task.scratch) + team.member * SL_LANES;
    SL_TEAM_FOR (group, team, task.count) {
        sl_kkt kkt = sl_kkt_open(team, SL_AT(const sl_system, team, task.systems) + groups[group],
                                 groups[group + 1] - groups[group], scratch, degree);
        sl_kkt_assemble(team, &kkt, degree);
        sl_band_factor(kkt.band, kkt.unknowns, 2 * degree);
        int round = 0;
        do {
            for (int c = 0; c < 3; c++) {
                sl_band_solve(kkt.band, kkt.unknowns, 2 * degree,
                              SL_ENTRY_AT(kkt.step, c * kkt.unknowns));
            }
        } while (sl_kkt_continue(team, &kkt, round++, degree));
    }
}

#endif
