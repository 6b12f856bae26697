#include "loft/round.h"

#include <string.h>

#include "base/clock.h"
#include "base/error.h"
#include "loft/fit.h"
#include "loft/judge.h"
#include "loft/plan_rows.h"
#include "loft/plan_surface.h"
#include "loft/review.h"
#include "loft/shape.h"
#include "loft/solvers.h"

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
    for (int i = loft->first_system; i < loft->end_system; i++) {
        SL_TRY(sl_solve_reduced(host_of(job), &systems_of(job)[i], loft->fit->options->degree_v,
                                loft->fit->arena));
    }
    return SL_OK;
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

static sl_code loft_surfaces(const trip *t) {
    sl_job *job = t->job;
    while (for_each(t, SL_LOFT_LOFTING, shape, SL_STAGE_LOFT)) {
        double start = sl_clock_now();
        sl_plan_surface_clear(job);
        for (size_t i = 0; i < t->count; i++) {
            if (t->lofts[i]->state == SL_LOFT_LOFTING && !sl_fit_failed(t->lofts[i]->fit)) {
                sl_plan_surface(job, t->lofts[i]);
            }
        }
        t->statistics->seconds[SL_STAGE_LOFT] += sl_clock_now() - start;
        sl_job_upload(job, SL_KERNEL_LOFT, SL_REGION_SURFACE_INPUT);
        sl_job_run(job, SL_KERNEL_LOFT, SL_STAGE_LOFT);
        sl_job_run(job, SL_KERNEL_NODES, SL_STAGE_CHECK);
        sl_job_run(job, SL_KERNEL_SECTIONS, SL_STAGE_CHECK);
        sl_job_run(job, SL_KERNEL_MEASURE, SL_STAGE_CHECK);
        sl_job_download(job, SL_REGION_SURFACE_OUTPUT, SL_REGION_SURFACE_OUTPUT);
        SL_TRY(wait_for(t));
        for_each(t, SL_LOFT_LOFTING, sl_loft_judge, SL_STAGE_CHECK);
    }
    return SL_OK;
}

/* Keeps the curves that need no solving, and chooses the knots for the rest. */
static sl_code prepare_next(sl_loft *loft, const sl_job *job) {
    bool some_good = false;
    for (int r = 0; r < loft->row_count; r++) {
        some_good |= !loft->rows[r].stale;
    }
    loft->kept = NULL;
    if (some_good) {
        size_t bytes = sl_curve_bytes(loft->kept_knots.count, loft->fit->options->degree_v);
        loft->kept = sl_arena_allocate(loft->fit->arena, (size_t)loft->row_count, bytes);
        if (!loft->kept) {
            return SL_ERROR_MEMORY;
        }
        memcpy(loft->kept, SL_JOB_AT(double, job, loft->curves), loft->row_count * bytes);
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
}

sl_code sl_round_run(sl_job *job, sl_loft **lofts, size_t count, sl_statistics *statistics,
                     sl_error *error) {
    trip t = {job, lofts, count, statistics, error};
    double start = sl_clock_now();
    sl_plan_rows_end(job);
    SL_TRY(sl_job_reserve(job, error));
    for (size_t i = 0; i < count; i++) {
        sl_plan_rows(job, lofts[i]);
    }
    sl_plan_rows_end(job);
    statistics->seconds[SL_STAGE_PREPARE] += sl_clock_now() - start;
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
