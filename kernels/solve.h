/* Solving groups of up to SL_LANES rows of one space side by side, without pivoting. The two
 * solvers differ only in what factors the bands between sl_group_open() and sl_group_solve().
 *
 * The kernel is the batched solver: each work-item takes a group. A task is a run of groups that
 * share one block of scratch. */
#ifndef SL_KERNELS_SOLVE_H
#define SL_KERNELS_SOLVE_H

#include "kernels/band.h"
#include "kernels/border.h"

typedef struct {
    sl_offset systems; /* sl_system [..] */
    sl_offset groups;  /* int [count + 1]: group g is systems groups[g] up to groups[g + 1] */
    sl_offset scratch; /* sl_solve_width() SL_LANES times the largest sl_kkt_scratch() */
    int count, unused;
} sl_solve_task;

/* How many work-items of a team get any of a task's groups, and so need scratch. */
SL_INLINE int sl_solve_width(int groups, int team_size) {
    return groups < team_size ? groups : team_size;
}

/* Assembles `count` systems into rows[SL_LANES]. Spare lanes repeat the first row. */
SL_INLINE void sl_group_open(sl_team team, SL_GLOBAL const sl_system *systems, int count,
                             SL_GLOBAL double *scratch, int width, sl_kkt *rows, int degree) {
    for (int lane = 0; lane < count; lane++) {
        sl_kkt row = sl_kkt_open(systems + lane, scratch, width, degree);
        sl_kkt_assemble(team, &row, degree);
        if (systems->space.periodic) {
            sl_border_extract(&row, degree);
        }
        rows[lane] = row;
        scratch = &SL_ITEM(&row, row.multipliers, (sl_offset)4 * systems[lane].row.count);
    }
    for (int lane = count; lane < SL_LANES; lane++) {
        rows[lane] = rows[0];
    }
}

/* Iterates on the factored bands. Each row is delivered as soon as it is ready, so that its result
 * does not depend on its neighbours. */
SL_INLINE void sl_group_solve(sl_team team, sl_kkt *rows, int count, int degree) {
    bool periodic = rows->first > 0;
    for (int lane = 0; periodic && lane < count; lane++) {
        sl_border_factor(&rows[lane], degree);
    }
    for (int round = 0; count > 0; round++) {
        sl_band_forward(rows, degree);
        for (int lane = 0; periodic && lane < count; lane++) {
            sl_border_solve(&rows[lane], degree);
        }
        sl_band_backward(rows, degree);
        int busy = 0;
        for (int lane = 0; lane < count; lane++) {
            sl_kkt row = rows[lane];
            if (!sl_kkt_continue(team, &row, round, degree)) {
                rows[busy++] = row;
            }
        }
        count = busy;
        for (int lane = count; lane < SL_LANES; lane++) {
            rows[lane] = rows[0];
        }
    }
}

SL_INLINE void sl_kernel_solve(sl_team team, int degree) {
    sl_solve_task task = *SL_TASK(const sl_solve_task, team);
    SL_GLOBAL const int *groups = SL_AT(const int, team, task.groups);
    int width = sl_solve_width(task.count, SL_TEAM);
    SL_TEAM_FOR (group, team, task.count) {
        sl_kkt rows[SL_LANES];
        /* Unless a count that can only be 1 is a constant, Intel's compiler takes the end of the
         * rounds to be the same for all work-items, and drops the rows that need more. */
        int count = SL_LANES == 1 ? 1 : groups[group + 1] - groups[group];
        sl_group_open(team, SL_AT(const sl_system, team, task.systems) + groups[group], count,
                      SL_AT(double, team, task.scratch) + team.member, width, rows, degree);
        sl_band_factor(rows, degree);
        sl_group_solve(team, rows, count, degree);
    }
}

#endif
