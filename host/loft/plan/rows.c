#include "loft/plan/rows.h"

#include "kernels/refine.h"
#include "kernels/solve.h"
#include "kernels/stiffness.h"
#include "kernels/stray.h"
#include "loft/approximate.h"
#include "loft/methods.h"

/* Room for a whole vector to be loaded at the last control point. */
static int stride_of(int spans, int degree) {
    return (spans + degree + 2 * (SL_MOST_LANES - 1)) / SL_MOST_LANES * SL_MOST_LANES;
}

size_t sl_curve_bytes(int spans, int degree) {
    return 3 * sizeof(double) * (size_t)stride_of(spans, degree);
}

static sl_space put_knots(sl_job *job, sl_knots knots, int degree, bool periodic) {
    size_t bytes = sizeof(double) * (size_t)(knots.count + 2 * degree + 1);
    sl_space space = {.knots = sl_job_take(job, SL_REGION_ROW_INPUT, bytes),
                      .spans = knots.count,
                      .stride = stride_of(knots.count, degree),
                      .periodic = periodic};
    if (!job->dry) {
        sl_knots_extend(knots, degree, periodic, SL_JOB_AT(double, job, space.knots));
    }
    return space;
}

static sl_space add_space(sl_job *job, sl_knots knots, int degree, bool periodic) {
    sl_space space = put_knots(job, knots, degree, periodic);
    size_t spans = (size_t)space.spans;
    space.pieces =
        sl_job_take(job, SL_REGION_TABLES, sizeof(double) * spans * sl_piece_size(degree));
    space.buckets = sl_job_take(job, SL_REGION_TABLES, sizeof(int) * (SL_BUCKETS * spans + 1));
    sl_job_add(job, SL_KERNEL_SPANS, &space, sizeof space);
    return space;
}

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
    size_t bytes = sizeof(double) * device->lanes * device->team * (size_t)job->open_scratch;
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

static sl_offset curve_of(const sl_loft *loft, const sl_row *row) {
    return loft->curves + (row - loft->rows) * (sl_offset)(3 * sizeof(double)) * loft->space.stride;
}

static sl_row_data add_check(sl_job *job, const sl_loft *loft, sl_row *row) {
    size_t count = (size_t)row->count;
    row->verdict = sl_job_take(job, SL_REGION_ROW_OUTPUT, sizeof(sl_row_verdict));
    row->strays =
        sl_job_take(job, SL_REGION_ROW_OUTPUT, sizeof(float) * count * (row->weights ? 2 : 1));
    sl_stray_task task = {
        .space = loft->space,
        .row = {sl_job_put(job, SL_REGION_ROW_INPUT, row->t, sizeof *row->t * count),
                sl_job_put(job, SL_REGION_ROW_INPUT, row->points, sizeof *row->points * count),
                row->count, row->closed},
        .curve = curve_of(loft, row),
        .strays = row->stale ? row->strays : 0,
        .misses = row->weights ? row->strays + (sl_offset)(sizeof(float) * count) : 0,
        .verdict = row->verdict,
        .samples = loft->samples + (row - loft->rows) * (sl_offset)sizeof(double[3][SL_SAMPLES]),
        .limit = sl_row_limit(row),
        .most_miss = sl_approximation_allowed(loft, row)};
    sl_job_add(job, SL_KERNEL_STRAY, &task, sizeof task);
    return task.row;
}

static void add_system(sl_job *job, const sl_loft *loft, sl_row *row, sl_system system,
                       sl_offset curve) {
    int degree = loft->fit->options->degree_v;
    size_t column = sizeof(double) * (size_t)row->count;
    system.row = add_check(job, loft, row);
    system.spans = sl_job_take(job, SL_REGION_MATRICES, sizeof(int) * (size_t)row->count);
    system.basis = sl_job_take(job, SL_REGION_MATRICES, column * (degree + 1));
    system.soft = row->weights != NULL;
    system.weights = system.soft ? sl_job_put(job, SL_REGION_ROW_INPUT, row->weights, column)
                                 : sl_job_take(job, SL_REGION_MATRICES, column);
    system.curve = curve;
    system.solved = sl_job_take(job, SL_REGION_ROW_OUTPUT, sizeof(int));
    sl_job_add(job, SL_KERNEL_BASIS, &system, sizeof system);
    if (loft->fit->options->solver == SL_SOLVER_BATCHED) {
        sl_offset scratch = sl_kkt_scratch(system.space.spans, row->count, degree);
        job->open_scratch = SL_MAX(job->open_scratch, scratch);
    }
}

static void add_common_rows(sl_job *job, sl_loft *loft) {
    sl_system shared = {0};
    for (int r = 0, count = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        if (!row->stale || row->own.count) {
            continue;
        }
        if (count == 0) {
            shared = add_stiffness(job, loft->space, loft->fit->options);
        }
        if (count++ % job->queue->device->lanes == 0) {
            begin_group(job);
        }
        add_system(job, loft, row, shared, curve_of(loft, row));
    }
}

static void add_own_row(sl_job *job, sl_loft *loft, sl_row *row) {
    int degree = loft->fit->options->degree_v;
    sl_space space = add_space(job, row->own, degree, row->closed);
    sl_offset curves[2] = {sl_job_take(job, SL_REGION_CURVES, sl_curve_bytes(space.spans, degree)),
                           curve_of(loft, row)};
    begin_group(job);
    add_system(job, loft, row, add_stiffness(job, space, loft->fit->options), curves[0]);
    sl_refine_task task = {.from = space,
                           .to = loft->space,
                           .curves = sl_job_put(job, SL_REGION_ROW_INPUT, curves, sizeof curves),
                           .count = 1};
    sl_job_add(job, SL_KERNEL_REFINE, &task, sizeof task);
}

/* Rows that were good in the last round are only refined. Their points are checked again,
 * but not what lies between. */
static void add_kept_rows(sl_job *job, sl_loft *loft) {
    int degree = loft->fit->options->degree_v;
    size_t bytes = sl_curve_bytes(loft->kept_knots.count, degree);
    sl_refine_task task = {
        .from = put_knots(job, loft->kept_knots, degree, loft->space.periodic),
        .to = loft->space,
        .curves = sl_job_take(job, SL_REGION_ROW_INPUT, sizeof(sl_offset[2]) * loft->row_count)};
    for (int r = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        if (row->stale) {
            continue;
        }
        sl_offset kept =
            sl_job_put(job, SL_REGION_ROW_INPUT, (const char *)loft->kept + r * bytes, bytes);
        if (!job->dry) {
            SL_JOB_AT(sl_offset, job, task.curves)[2 * task.count] = kept;
            SL_JOB_AT(sl_offset, job, task.curves)[2 * task.count + 1] = curve_of(loft, row);
        }
        task.count++;
        add_check(job, loft, row);
    }
    sl_job_add(job, SL_KERNEL_REFINE, &task, sizeof task);
}

void sl_plan_rows(sl_job *job, sl_loft *loft) {
    int degree = loft->fit->options->degree_v;
    size_t rows = (size_t)loft->row_count;
    loft->space = add_space(job, loft->knots, degree, sl_loft_is_periodic(loft));
    loft->curves =
        sl_job_take(job, SL_REGION_CURVES, rows * sl_curve_bytes(loft->knots.count, degree));
    loft->samples = sl_job_take(job, SL_REGION_ROW_OUTPUT, rows * sizeof(double[3][SL_SAMPLES]));
    loft->first_system = (int)job->tasks[SL_KERNEL_BASIS];
    add_common_rows(job, loft);
    for (int r = 0; r < loft->row_count; r++) {
        if (loft->rows[r].stale && loft->rows[r].own.count) {
            add_own_row(job, loft, &loft->rows[r]);
        }
    }
    loft->end_system = (int)job->tasks[SL_KERNEL_BASIS];
    if (loft->kept) {
        add_kept_rows(job, loft);
    }
}
