#include "loft/round.h"

#include <string.h>

#include "base/clock.h"
#include "base/error.h"
#include "loft/fit.h"
#include "loft/harvest.h"
#include "loft/judge.h"
#include "loft/plan/measures.h"
#include "loft/plan/rows.h"
#include "loft/plan/surface.h"
#include "loft/profile/shape.h"
#include "loft/review.h"
#include "loft/solve/solvers.h"

typedef struct {
    sl_job *job;
    sl_loft **lofts;
    size_t count;
    sl_statistics *statistics;
    sl_error *error;
} trip;

typedef sl_code loft_step(sl_loft *loft, const sl_job *job);

/* Does `step` for each loft in `state`. Returns how many there were. */
static size_t for_each(const trip *t, sl_loft_state state, loft_step *step, sl_stage stage) {
    double start = sl_clock_now();
    size_t count = 0;
    for (size_t i = 0; i < t->count; i++) {
        sl_loft *loft = t->lofts[i];
        if (loft->state == state && !sl_fit_failed(loft->fit)) {
            sl_fit_enter(loft->fit);
            sl_fit_leave(loft->fit, step(loft, t->job));
            count++;
        }
    }
    t->statistics->seconds[stage] += sl_clock_now() - start;
    return count;
}

static sl_code wait_for(const trip *t) {
    return t->job->queue->wait(t->job->queue, t->error);
}

static const sl_system *systems_of(const sl_job *job) {
    return SL_JOB_AT(sl_system, job, job->start[SL_KERNEL_BASIS]);
}

static sl_team host_of(const sl_job *job) {
    return (sl_team){.memory = job->queue->memory};
}

static bool is_solved(const sl_job *job, const sl_system *system) {
    return system->soft || *SL_JOB_AT(int, job, system->solved);
}

static size_t count_unsolved(const sl_job *job) {
    size_t count = 0;
    for (size_t i = 0; i < job->tasks[SL_KERNEL_BASIS]; i++) {
        count += !is_solved(job, &systems_of(job)[i]);
    }
    return count;
}

static sl_code solve_reduced(sl_loft *loft, const sl_job *job) {
    return sl_solve_reduced(host_of(job), systems_of(job) + loft->first_system,
                            loft->end_system - loft->first_system, loft->fit->options->degree_v,
                            loft->fit->arena);
}

static sl_code solve_pivoted(sl_loft *loft, const sl_job *job) {
    for (int i = loft->first_system; i < loft->end_system; i++) {
        if (!is_solved(job, &systems_of(job)[i])) {
            SL_TRY(sl_solve_pivoted(host_of(job), &systems_of(job)[i], loft->fit->options->degree_v,
                                    loft->fit->arena));
            loft->fit->rows_solved_again++;
        }
    }
    return SL_OK;
}

static sl_code check_rows(const trip *t) {
    sl_job_run(t->job, SL_KERNEL_REFINE, SL_STAGE_LOFT);
    sl_job_run(t->job, SL_KERNEL_STRAY, SL_STAGE_CHECK);
    sl_job_download(t->job, SL_REGION_ROW_OUTPUT, SL_REGION_ROW_OUTPUT);
    return wait_for(t);
}

static sl_code solve_rows(const trip *t, sl_solver solver) {
    sl_job *job = t->job;
    sl_job_upload(job, SL_KERNEL_SPANS, SL_KERNEL_STRAY);
    sl_job_upload(job, SL_REGION_GROUPS, SL_REGION_ROW_INPUT);
    sl_job_run(job, SL_KERNEL_SPANS, SL_STAGE_KERNELS);
    sl_job_run(job, SL_KERNEL_STIFFNESS, SL_STAGE_KERNELS);
    sl_job_run(job, SL_KERNEL_BASIS, SL_STAGE_KERNELS);
    t->statistics->rows_solved += job->tasks[SL_KERNEL_BASIS];
    if (solver == SL_SOLVER_BATCHED) {
        sl_job_run(job, SL_KERNEL_SOLVE, SL_STAGE_SOLVE);
        SL_TRY(check_rows(t));
        if (count_unsolved(job) == 0) {
            return SL_OK;
        }
        sl_job_download(job, SL_REGION_MATRICES, SL_REGION_CURVES);
        SL_TRY(wait_for(t));
    } else {
        sl_job_download(job, SL_REGION_MATRICES, SL_REGION_MATRICES);
        SL_TRY(wait_for(t));
        for_each(t, SL_LOFT_SOLVING, solve_reduced, SL_STAGE_SOLVE);
    }
    for_each(t, SL_LOFT_SOLVING, solve_pivoted, SL_STAGE_SOLVE);
    sl_job_upload(job, SL_REGION_CURVES, SL_REGION_CURVES);
    return check_rows(t);
}

static sl_code shape(sl_loft *loft, const sl_job *job) {
    return sl_loft_shape(loft, SL_JOB_AT(double, job, loft->samples));
}

/* Plans each loft in `state`. Returns how many there were. */
static size_t plan_each(const trip *t, sl_loft_state state, void (*plan)(sl_job *, sl_loft *),
                        sl_stage stage) {
    double start = sl_clock_now();
    size_t count = 0;
    for (size_t i = 0; i < t->count; i++) {
        if (t->lofts[i]->state == state && !sl_fit_failed(t->lofts[i]->fit)) {
            plan(t->job, t->lofts[i]);
            count++;
        }
    }
    t->statistics->seconds[stage] += sl_clock_now() - start;
    return count;
}

static sl_code measure_surfaces(const trip *t) {
    sl_job *job = t->job;
    if (plan_each(t, SL_LOFT_MEASURING, sl_plan_measures, SL_STAGE_CHECK)) {
        sl_job_upload(job, SL_KERNEL_MEASURE, SL_REGION_STRIPS);
        sl_job_run(job, SL_KERNEL_MEASURE, SL_STAGE_CHECK);
        sl_job_download(job, SL_REGION_SURFACE_OUTPUT, SL_REGION_SURFACE_OUTPUT);
        SL_TRY(wait_for(t));
        for_each(t, SL_LOFT_MEASURING, sl_loft_harvest, SL_STAGE_LOFT);
    }
    return SL_OK;
}

static sl_code loft_surfaces(const trip *t) {
    sl_job *job = t->job;
    while (for_each(t, SL_LOFT_LOFTING, shape, SL_STAGE_LOFT)) {
        sl_plan_surface_clear(job);
        plan_each(t, SL_LOFT_LOFTING, sl_plan_surface, SL_STAGE_LOFT);
        sl_job_upload(job, SL_KERNEL_LOFT, SL_REGION_SURFACE_INPUT);
        sl_job_run(job, SL_KERNEL_LOFT, SL_STAGE_LOFT);
        sl_job_run(job, SL_KERNEL_NODES, SL_STAGE_CHECK);
        sl_job_run(job, SL_KERNEL_SECTIONS, SL_STAGE_CHECK);
        sl_job_download(job, SL_REGION_SURFACE_VERDICTS, SL_REGION_SURFACE_VERDICTS);
        SL_TRY(wait_for(t));
        for_each(t, SL_LOFT_LOFTING, sl_loft_judge, SL_STAGE_CHECK);
        SL_TRY(measure_surfaces(t));
    }
    return SL_OK;
}

static const double *copy_out(const sl_loft *loft, const void *data, size_t bytes) {
    void *copy = sl_arena_allocate(loft->fit->arena, 1, bytes);
    return copy ? memcpy(copy, data, bytes) : NULL;
}

/* Keeps the curves that need no solving, and chooses the knots for the rest. */
static sl_code prepare_next(sl_loft *loft, const sl_job *job) {
    bool some_good = false;
    for (int r = 0; r < loft->row_count; r++) {
        some_good |= !loft->rows[r].stale;
    }
    loft->kept = NULL;
    if (some_good) {
        int degree = loft->fit->options->degree_v;
        int spans = loft->space.spans;
        const double *knots = SL_JOB_AT(double, job, loft->space.knots) + degree;
        loft->kept_knots = (sl_knots){spans, copy_out(loft, knots, sizeof *knots * spans)};
        loft->kept = copy_out(loft, SL_JOB_AT(double, job, loft->curves),
                              loft->row_count * sl_curve_bytes(spans, degree));
        if (!loft->kept_knots.values || !loft->kept) {
            return SL_ERROR_MEMORY;
        }
    }
    return sl_loft_prepare(loft);
}

static sl_code restart(sl_loft *loft, const sl_job *job) {
    (void)job;
    return sl_loft_prepare(loft);
}

void sl_round_add(sl_job *job, sl_loft *loft) {
    sl_plan_rows(job, loft);
    sl_plan_surface(job, loft);
    sl_plan_measures(job, loft);
}

sl_code sl_round_run(sl_job *job, sl_loft **lofts, size_t count, sl_statistics *statistics,
                     sl_error *error) {
    trip t = {job, lofts, count, statistics, error};
    sl_plan_rows_end(job);
    SL_TRY(sl_job_reserve(job, error));
    plan_each(&t, SL_LOFT_SOLVING, sl_plan_rows, SL_STAGE_PREPARE);
    sl_plan_rows_end(job);
    SL_TRY(solve_rows(&t, lofts[0]->fit->options->solver));
    for_each(&t, SL_LOFT_SOLVING, sl_loft_review_rows, SL_STAGE_PREPARE);
    SL_TRY(loft_surfaces(&t));
    bool unfinished = false;
    for (size_t i = 0; i < count; i++) {
        unfinished |= lofts[i]->state == SL_LOFT_SOLVING;
    }
    if (unfinished) {
        sl_job_download(job, SL_REGION_CURVES, SL_REGION_CURVES);
        SL_TRY(wait_for(&t));
        for_each(&t, SL_LOFT_SOLVING, prepare_next, SL_STAGE_PREPARE);
    }
    for_each(&t, SL_LOFT_STARTING, restart, SL_STAGE_PREPARE);
    return SL_OK;
}
