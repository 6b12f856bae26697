/* The batched solver: each work-item factors and solves SL_LANES rows side by side, in lock step
 * and without pivoting. A task is a run of groups that share one block of scratch. */
#ifndef SL_KERNELS_SOLVE_H
#define SL_KERNELS_SOLVE_H

#include "kernels/band.h"

typedef struct {
    sl_offset systems; /* sl_system [..] */
    sl_offset groups;  /* int [count + 1]: group g is systems groups[g] up to groups[g + 1] */
    sl_offset scratch; /* SL_TEAM times the largest sl_kkt_scratch() */
    int count, unused;
} sl_solve_task;

SL_INLINE void sl_kernel_solve(sl_team team, int degree) {
    sl_solve_task task = *SL_TASK(const sl_solve_task, team);
    SL_GLOBAL const int *groups = SL_AT(const int, team, task.groups);
    SL_GLOBAL double *scratch = SL_AT(double, team, task.scratch) + team.member * SL_LANES;
    SL_TEAM_FOR (group, team, task.count) {
        sl_kkt kkt = sl_kkt_open(team, SL_AT(const sl_system, team, task.systems) + groups[group],
                                 groups[group + 1] - groups[group], scratch, degree);
        sl_kkt_assemble(team, &kkt, degree);
        sl_band_factor(kkt.band, kkt.unknowns, 2 * degree);
        sl_band_iterate(team, &kkt, degree);
    }
}

#endif
