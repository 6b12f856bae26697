#include "loft/plan/pairs.h"

#include <string.h>

#include "loft/match/rows.h"
#include "loft/match/terms.h"

/* Makes a row one side of the task. */
static void add_lap(sl_job *job, const sl_row *row, const sl_vec axes[2], int side,
                    sl_match_task *task) {
    size_t count = (size_t)row->count + 1;
    task->points[side] = sl_job_take(job, SL_REGION_ROW_INPUT, count * sizeof(sl_xy));
    task->places[side] = sl_job_take(job, SL_REGION_ROW_INPUT, count * sizeof(double));
    if (!job->dry) {
        sl_row_flatten(row, axes, SL_JOB_AT(sl_xy, job, task->points[side]),
                       SL_JOB_AT(double, job, task->places[side]));
    }
}

void sl_plan_pairs(sl_job *job, sl_loft *loft) {
    sl_match_run run = sl_loft_match_run(loft);
    size_t bytes = sizeof(sl_rung_ends) * sl_match_run_sure_points(run);
    /* They go to the device cleared, so that a pair which it drops is seen not to be matched. */
    sl_offset ends = loft->rung_ends = sl_job_take(job, SL_REGION_SOLVED, bytes);
    if (!job->dry) {
        memset(SL_JOB_AT(char, job, ends), 0, bytes);
    }
    sl_row_pair p = sl_row_pair_start(run.rows, run.rule, NULL);
    sl_match_task task = {0};
    const sl_row *last = NULL; /* the row of the task before */
    for (int r = 1; r < run.count; r++) {
        sl_row_pair_advance(&p);
        if (!sl_match_is_sure_to_be_fine(p.row, run.rule)) {
            continue;
        }
        if (last == p.row - 1) {
            task.points[0] = task.points[1];
            task.places[0] = task.places[1];
        } else {
            add_lap(job, p.row - 1, p.before_axes, 0, &task);
        }
        add_lap(job, p.row, p.axes, 1, &task);
        task.terms = sl_row_pair_terms(&p);
        task.scratch = sl_job_scratch(job, SL_KERNEL_MATCH, (size_t)sl_match_bytes(&task.terms));
        task.ends = ends;
        sl_job_add(job, SL_KERNEL_MATCH, &task, sizeof task);
        ends += (sl_offset)sizeof(sl_rung_ends) * p.row->count;
        last = p.row;
    }
}

void sl_plan_pairs_end(sl_job *job) {
    static const sl_match_task none;
    while (job->tasks[SL_KERNEL_MATCH] % (size_t)job->queue->device->team != 0) {
        sl_job_add(job, SL_KERNEL_MATCH, &none, sizeof none);
    }
}
