#include "loft/plan/rows.h"

#include "kernels/solve.h"
#include "kernels/stiffness.h"
#include "kernels/stray.h"
#include "loft/plan/space.h"

/* What the systems of all rows on `space` have in common. Only the ratio of the weights matters. */
static sl_system add_stiffness(sl_job *job, sl_space space, const sl_options *options) {
    int degree = options->degree_v;
    size_t diagonals = sizeof(double) * (size_t)(degree + 1);
    double larger = SL_MAX(options->alpha, options->beta);
    sl_stiffness_task task = {
        .space = space,
        .elements =
            sl_job_scratch(job, SL_KERNEL_STIFFNESS, diagonals * (degree + 1) * space.spans),
        .stiffness = sl_job_take(job, SL_REGION_MATRICES, diagonals * (space.spans + degree)),
        .alpha = options->alpha / larger,
        .beta = options->beta / larger};
    sl_job_add(job, SL_KERNEL_STIFFNESS, &task, sizeof task);
    return (sl_system){
        .space = space, .stiffness = task.stiffness, .alpha = task.alpha, .beta = task.beta};
}

static void end_solver_task(sl_job *job) {
    const sl_device *device = job->queue->device;
    int width = sl_solve_width(job->open_groups, device->team);
    size_t bytes = sizeof(double) * device->lanes * width * (size_t)job->open_scratch;
    size_t first = job->used[SL_REGION_GROUPS] - sizeof(int) * (size_t)job->open_groups;
    sl_solve_task task = {.systems = (sl_offset)job->start[SL_KERNEL_BASIS],
                          .groups = (sl_offset)(job->start[SL_REGION_GROUPS] + first),
                          .scratch = sl_job_scratch(job, SL_KERNEL_SOLVE, bytes),
                          .count = job->open_groups};
    sl_job_add(job, SL_KERNEL_SOLVE, &task, sizeof task);
    job->open_groups = 0;
    job->open_scratch = 0;
}

/* Starts a group at the next system. A task has a group for each work-item, or a few in turn. */
static void begin_group(sl_job *job) {
    if (job->open_groups == SL_MAX(job->queue->device->team, 4)) {
        end_solver_task(job);
    }
    int first = (int)job->tasks[SL_KERNEL_BASIS];
    sl_job_put(job, SL_REGION_GROUPS, &first, sizeof first);
    job->open_groups++;
}

void sl_plan_rows_end(sl_job *job) {
    if (job->open_groups) {
        end_solver_task(job);
    }
    int end = (int)job->tasks[SL_KERNEL_BASIS];
    sl_job_put(job, SL_REGION_GROUPS, &end, sizeof end);
}

static sl_row_data add_check(sl_job *job, sl_space space, sl_row *row) {
    size_t count = (size_t)row->count;
    row->verdict = sl_job_take(job, SL_REGION_ROW_OUTPUT, sizeof(sl_row_verdict));
    row->strays = sl_job_take(job, SL_REGION_ROW_OUTPUT, sizeof(float) * count);
    sl_stray_task task = {
        .space = space,
        .row = {sl_job_put(job, SL_REGION_ROW_INPUT, row->t, sizeof *row->t * count),
                sl_job_put(job, SL_REGION_ROW_INPUT, row->points, sizeof *row->points * count),
                row->count, row->closed},
        .curve = row->solution,
        .strays = row->strays,
        .verdict = row->verdict,
        .limit = row->drawn ? INFINITY : sl_row_limit(row)};
    sl_job_add(job, SL_KERNEL_STRAY, &task, sizeof task);
    return task.row;
}

static void add_system(sl_job *job, const sl_options *options, sl_row *row, sl_system system) {
    static const int unsolved = 0;
    int degree = options->degree_v;
    size_t column = sizeof(double) * (size_t)row->count;
    system.curve = row->solution =
        sl_job_take(job, SL_REGION_CURVES, sizeof(double) * sl_curve_length(row->space));
    system.row = add_check(job, system.space, row);
    system.spans = sl_job_take(job, SL_REGION_MATRICES, sizeof(int) * (size_t)row->count);
    system.basis = sl_job_take(job, SL_REGION_MATRICES, column * (degree + 1));
    system.weights = sl_job_take(job, SL_REGION_MATRICES, column);
    /* It goes to the device cleared, so that a row which the device drops is seen not to be solved.
     */
    system.solved = sl_job_put(job, SL_REGION_SOLVED, &unsolved, sizeof unsolved);
    sl_job_add(job, SL_KERNEL_BASIS, &system, sizeof system);
    if (options->solver == SL_SOLVER_BATCHED) {
        sl_offset scratch = sl_kkt_scratch(system.space.spans, row->count, degree);
        job->open_scratch = SL_MAX(job->open_scratch, scratch);
    }
}

/* The rows of a group are solved side by side, and so must share their space. */
void sl_plan_rows(sl_job *job, sl_loft *loft) {
    const sl_options *options = loft->fit->options;
    const sl_curve_space *space = NULL;
    sl_system shared = {0};
    int count = 0;
    loft->first_system = (int)job->tasks[SL_KERNEL_BASIS];
    for (sl_row *row = loft->rows; row < loft->rows + loft->row_count; row++) {
        if (!row->stale) {
            continue;
        }
        if (!space || row->space != space) {
            space = row->space;
            shared = add_stiffness(job, sl_plan_space(job, space, SL_REGION_ROW_INPUT), options);
            count = 0;
        }
        if (count++ % job->queue->device->lanes == 0) {
            begin_group(job);
        }
        add_system(job, options, row, shared);
    }
    loft->end_system = (int)job->tasks[SL_KERNEL_BASIS];
}
