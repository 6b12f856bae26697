#include "loft/round.h"

#include "base/clock.h"
#include "base/error.h"
#include "loft/match/rows.h"
#include "loft/plan/measures.h"
#include "loft/plan/pairs.h"
#include "loft/plan/rows.h"
#include "loft/rows/review.h"
#include "loft/solve/solvers.h"

typedef struct {
    sl_job *job;
    const sl_round_item *items;
    size_t count;
    sl_statistics *statistics;
    sl_error *error;
} trip;

typedef sl_code loft_step(sl_loft *loft, const sl_job *job);

static void for_each_loft(const trip *t, loft_step *step, sl_stage stage) {
    double start = sl_clock_now();
    for (size_t i = 0; i < t->count; i++) {
        sl_loft *loft = t->items[i].loft;
        if (!sl_fit_failed(loft->fit)) {
            sl_fit_enter(loft->fit);
            sl_fit_leave(loft->fit, step(loft, t->job));
        }
    }
    t->statistics->seconds[stage] += sl_clock_now() - start;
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
    return *SL_JOB_AT(int, job, system->solved);
}

static bool are_all_solved(const sl_job *job) {
    for (size_t i = 0; i < job->tasks[SL_KERNEL_BASIS]; i++) {
        if (!is_solved(job, &systems_of(job)[i])) {
            return false;
        }
    }
    return true;
}

static sl_code solve_reduced(sl_loft *loft, const sl_job *job) {
    return sl_solve_reduced(host_of(job), systems_of(job) + loft->first_system,
                            loft->end_system - loft->first_system, loft->fit->options->degree_v,
                            loft->fit->scratch);
}

static sl_code solve_pivoted(sl_loft *loft, const sl_job *job) {
    for (int i = loft->first_system; i < loft->end_system; i++) {
        if (!is_solved(job, &systems_of(job)[i])) {
            SL_TRY(sl_solve_pivoted(host_of(job), &systems_of(job)[i], loft->fit->options->degree_v,
                                    loft->fit->scratch));
            loft->fit->rows_solved_again++;
        }
    }
    return SL_OK;
}

static sl_code review(sl_loft *loft, const sl_job *job) {
    return sl_loft_review_rows(loft, job->queue->memory);
}

/* Leaves the rows' curves and their verdicts on the host. */
static sl_code solve_rows(const trip *t, sl_solver solver) {
    sl_job *job = t->job;
    sl_job_upload(job, SL_KERNEL_SPANS, SL_REGION_SOLVED);
    sl_job_run(job, SL_KERNEL_SPANS, SL_STAGE_KERNELS);
    sl_job_run(job, SL_KERNEL_STIFFNESS, SL_STAGE_KERNELS);
    sl_job_run(job, SL_KERNEL_BASIS, SL_STAGE_KERNELS);
    t->statistics->rows_solved += job->tasks[SL_KERNEL_BASIS];
    if (solver == SL_SOLVER_BATCHED) {
        sl_job_run(job, SL_KERNEL_SOLVE, SL_STAGE_SOLVE);
        sl_job_run(job, SL_KERNEL_STRAY, SL_STAGE_CHECK);
        sl_job_download(job, SL_REGION_SOLVED, SL_REGION_CURVES);
        SL_TRY(wait_for(t));
        if (are_all_solved(job)) {
            return SL_OK;
        }
    }
    sl_job_download(job, SL_REGION_MATRICES, SL_REGION_MATRICES);
    SL_TRY(wait_for(t));
    if (solver == SL_SOLVER_LAPACKE) {
        for_each_loft(t, solve_reduced, SL_STAGE_SOLVE);
    }
    for_each_loft(t, solve_pivoted, SL_STAGE_SOLVE);
    sl_job_upload(job, SL_REGION_CURVES, SL_REGION_CURVES);
    sl_job_run(job, SL_KERNEL_STRAY, SL_STAGE_CHECK);
    sl_job_download(job, SL_REGION_ROW_OUTPUT, SL_REGION_ROW_OUTPUT);
    return wait_for(t);
}

static sl_code match(sl_loft *loft, const sl_job *job) {
    return sl_loft_match_rows(loft, SL_JOB_AT(const sl_rung_ends, job, loft->rung_ends));
}

static sl_code match_lofts(const trip *t) {
    sl_job *job = t->job;
    size_t teams = job->tasks[SL_KERNEL_MATCH] / (size_t)job->queue->device->team;
    sl_job_upload(job, SL_KERNEL_MATCH, SL_REGION_SOLVED);
    job->queue->run(job->queue, SL_KERNEL_MATCH, job->start[SL_KERNEL_MATCH], teams,
                    SL_STAGE_KERNELS);
    sl_job_download(job, SL_REGION_SOLVED, SL_REGION_SOLVED);
    SL_TRY(wait_for(t));
    for_each_loft(t, match, SL_STAGE_PREPARE);
    return SL_OK;
}

static sl_code measure_sheets(const trip *t) {
    sl_job *job = t->job;
    sl_job_upload(job, SL_KERNEL_SPANS, SL_REGION_SURFACE_INPUT);
    sl_job_run(job, SL_KERNEL_SPANS, SL_STAGE_CHECK);
    sl_job_run(job, SL_KERNEL_NODES, SL_STAGE_CHECK);
    sl_job_run(job, SL_KERNEL_MEASURE, SL_STAGE_CHECK);
    sl_job_download(job, SL_REGION_SURFACE_OUTPUT, SL_REGION_SURFACE_OUTPUT);
    SL_TRY(wait_for(t));
    for (size_t i = 0; i < t->count; i++) {
        sl_sheet_read_measures(t->items[i].sheet, job);
    }
    return SL_OK;
}

void sl_round_add(sl_job *job, sl_round_item item) {
    if (item.sheet) {
        sl_plan_measures(job, item.sheet);
    } else if (item.loft->fit->state == SL_FIT_MATCHING) {
        sl_plan_pairs(job, item.loft);
    } else {
        sl_plan_rows(job, item.loft);
    }
}

static void end_plan(sl_job *job) {
    sl_plan_pairs_end(job);
    sl_plan_rows_end(job);
}

sl_code sl_round_run(sl_job *job, const sl_round_item *items, size_t count,
                     sl_statistics *statistics, sl_error *error) {
    trip t = {job, items, count, statistics, error};
    end_plan(job);
    SL_TRY(sl_job_reserve(job, error));
    double start = sl_clock_now();
    for (size_t i = 0; i < count; i++) {
        sl_round_add(job, items[i]);
    }
    end_plan(job);
    statistics->seconds[SL_STAGE_PREPARE] += sl_clock_now() - start;
    if (items->sheet) {
        return measure_sheets(&t);
    }
    if (items->loft->fit->state == SL_FIT_MATCHING) {
        return match_lofts(&t);
    }
    SL_TRY(solve_rows(&t, items->loft->fit->options->solver));
    for_each_loft(&t, review, SL_STAGE_PREPARE);
    return SL_OK;
}
