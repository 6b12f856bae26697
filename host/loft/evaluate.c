/* Evaluating a stored surface on a worker's device. */
#include <limits.h>
#include <string.h>

#include "base/error.h"
#include "base/result.h"
#include "base/vector.h"
#include "kernels/grid.h"
#include "loft/engine.h"
#include "loft/plan/job.h"

typedef struct {
    const sl_surface *surface;
    const double *u, *v;
    size_t u_count, v_count;
} grid;

static double within_domain(double x) {
    return x > 0 ? SL_MIN(x, 1) : 0;
}

static sl_offset put_doubles(sl_job *job, const double *values, size_t count) {
    return sl_job_put(job, SL_REGION_SURFACE_INPUT, values, count * sizeof *values);
}

/* Returns where the points will be. */
static sl_offset plan(sl_job *job, const grid *g) {
    const sl_surface *s = g->surface;
    size_t row_bytes = sizeof(double[3]) * g->v_count;
    sl_offset points = sl_job_take(job, SL_REGION_SURFACE_OUTPUT, row_bytes * g->u_count);
    sl_grid_task task = {.knots_u = put_doubles(job, s->knots_u, sl_surface_knots_u(s)),
                         .knots_v = put_doubles(job, s->knots_v, sl_surface_knots_v(s)),
                         .net = put_doubles(job, s->control_points, 3 * sl_surface_net(s)),
                         .v = put_doubles(job, g->v, g->v_count),
                         .points = points,
                         .degree_u = s->degree_u,
                         .degree_v = s->degree_v,
                         .rows = s->rows,
                         .columns = s->columns,
                         .count = (int)g->v_count};
    for (size_t i = 0; !job->dry && i < g->v_count; i++) {
        SL_JOB_AT(double, job, task.v)[i] = within_domain(g->v[i]);
    }
    for (size_t i = 0; i < g->u_count; i++, task.points += (sl_offset)row_bytes) {
        task.u = within_domain(g->u[i]);
        sl_job_add(job, SL_KERNEL_GRID, &task, sizeof task);
    }
    return points;
}

static sl_code evaluate(sl_queue *queue, const grid *g, double *points, sl_error *error) {
    sl_job job = sl_job_begin(queue);
    plan(&job, g);
    if (sl_job_bytes(&job) > queue->device->most_bytes) {
        return SL_FAIL_MEMORY(error);
    }
    SL_TRY(sl_job_reserve(&job, error));
    sl_offset result = plan(&job, g);
    sl_job_upload(&job, SL_KERNEL_GRID, SL_REGION_SURFACE_INPUT);
    sl_job_run(&job, SL_KERNEL_GRID, SL_STAGE_KERNELS);
    sl_job_download(&job, SL_REGION_SURFACE_OUTPUT, SL_REGION_SURFACE_OUTPUT);
    SL_TRY(queue->wait(queue, error));
    memcpy(points, SL_JOB_AT(double, &job, result), sizeof(double[3]) * g->u_count * g->v_count);
    return SL_OK;
}

sl_code sl_worker_evaluate(sl_worker *worker, const sl_surface *surface, const double *u,
                           size_t u_count, const double *v, size_t v_count, double *points,
                           sl_error *error) {
    if (u_count > INT_MAX / 4 || v_count > INT_MAX / 4) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "a grid of %zu x %zu is too large", u_count,
                       v_count);
    }
    if (u_count == 0 || v_count == 0) {
        return SL_OK;
    }
    grid g = {surface, u, v, u_count, v_count};
    sl_error why;
    sl_code code = worker->opencl ? evaluate(worker->opencl, &g, points, &why) : SL_ERROR_MEMORY;
    if (code == SL_ERROR_DEVICE) {
        sl_worker_drop_device(worker, &why);
    }
    return code == SL_OK ? SL_OK : evaluate(worker->cpu, &g, points, error);
}
