/* Fitting a batch: stacks are taken in groups that fill the device, and each group's lofts go round
 * until all are done. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/error.h"
#include "base/stack.h"
#include "loft/engine.h"
#include "loft/fit.h"
#include "loft/round.h"

typedef struct {
    sl_worker *worker;
    sl_fit *fits;
    size_t count;
    sl_loft **lofts; /* those not yet done */
    size_t loft_count;
} group;

static void run_out_of_memory(sl_fit *fit) {
    sl_fit_enter(fit);
    sl_fit_leave(fit, SL_ERROR_MEMORY);
}

/* What the loft would take on the CPU, so that its budget does not depend on the device. */
static bool is_affordable(const group *g, sl_loft *loft) {
    sl_job job = sl_job_begin(g->worker->cpu);
    sl_round_add(&job, loft);
    return sl_job_bytes(&job) + loft->fit->bytes <= loft->fit->options->stack_memory;
}

static void drop_finished(group *g) {
    size_t kept = 0;
    for (size_t i = 0; i < g->loft_count; i++) {
        sl_loft *loft = g->lofts[i];
        if (loft->state == SL_LOFT_DONE || sl_fit_failed(loft->fit)) {
            continue;
        }
        if (is_affordable(g, loft)) {
            g->lofts[kept++] = loft;
        } else {
            run_out_of_memory(loft->fit);
        }
    }
    g->loft_count = kept;
}

/* Adds lofts to a job until it is large enough. Returns how many. */
static size_t fill_job(sl_job *job, sl_loft **lofts, size_t most) {
    const sl_device *device = job->queue->device;
    size_t count = 0;
    while (count < most && sl_job_bytes(job) < device->job_bytes) {
        sl_job larger = *job;
        sl_round_add(&larger, lofts[count]);
        if (sl_job_bytes(&larger) > device->most_bytes / 2) {
            break;
        }
        *job = larger;
        count++;
    }
    return count;
}

/* Runs the first few lofts. One that the device or its mirror has no room for goes to the CPU. */
static sl_code run_some(const group *g, sl_loft **lofts, size_t *count, sl_error *error) {
    sl_worker *worker = g->worker;
    sl_job job = sl_job_begin(sl_worker_queue(worker));
    *count = fill_job(&job, lofts, *count);
    sl_code code =
        *count ? sl_round_run(&job, lofts, *count, &worker->statistics, error) : SL_ERROR_MEMORY;
    if (code != SL_ERROR_MEMORY) {
        return code;
    }
    *count = 1;
    job = sl_job_begin(worker->cpu);
    sl_round_add(&job, lofts[0]);
    if (sl_round_run(&job, lofts, 1, &worker->statistics, error) != SL_OK) {
        run_out_of_memory(lofts[0]->fit);
    }
    return SL_OK;
}

static sl_code run_rounds(group *g, sl_error *error) {
    for (drop_finished(g); g->loft_count; drop_finished(g)) {
        for (size_t first = 0, count; first < g->loft_count; first += count) {
            count = g->loft_count - first;
            SL_TRY(run_some(g, g->lofts + first, &count, error));
        }
    }
    return SL_OK;
}

static size_t group_size(const sl_worker *worker, const sl_stack *stacks, size_t count) {
    size_t room = sl_worker_queue(worker)->device->job_bytes;
    size_t taken = 0;
    for (size_t bytes = 0; taken < count && bytes < room; taken++) {
        size_t points = sl_stack_points(&stacks[taken]);
        bytes += sizeof(sl_fit) + SL_JOB_BYTES_A_POINT * SL_MIN(points, (size_t)INT32_MAX);
    }
    return taken;
}

static void begin_group(group *g, const sl_stack *stacks) {
    sl_worker *worker = g->worker;
    double start = sl_clock_now();
    size_t total = 0;
    for (size_t i = 0; i < g->count; i++) {
        sl_fit_begin(&g->fits[i], &stacks[i], &worker->engine->settings, &worker->arena);
        total += sl_fit_failed(&g->fits[i]) ? 0 : (size_t)g->fits[i].tubes.count;
    }
    g->lofts = SL_NEW(&worker->arena, sl_loft *, total);
    for (sl_fit *fit = g->fits; fit < g->fits + g->count; fit++) {
        if (!g->lofts) {
            run_out_of_memory(fit);
        }
        for (int i = 0; g->lofts && !sl_fit_failed(fit) && i < fit->tubes.count; i++) {
            g->lofts[g->loft_count++] = &fit->lofts[i];
        }
    }
    worker->statistics.seconds[SL_STAGE_PREPARE] += sl_clock_now() - start;
}

/* Where the stacks go as they are finished: one of the two is NULL. */
typedef struct {
    sl_solid **solids;
    sl_result *results;
} destination;

static void deliver(sl_fit *fit, destination *next) {
    if (next->solids) {
        sl_fit_end(fit, *next->solids++);
        return;
    }
    sl_solid solid;
    sl_fit_end(fit, &solid);
    *next->results++ = solid.result;
    free(solid.topology.links);
}

/* Returns how many stacks it fitted: none if the device failed. */
static size_t fit_group(sl_worker *worker, const sl_stack *stacks, size_t count,
                        destination *next) {
    sl_fit spare;
    group g = {.worker = worker, .count = group_size(worker, stacks, count)};
    g.fits = SL_NEW(&worker->arena, sl_fit, g.count);
    if (!g.fits) {
        g.fits = &spare;
        g.count = 1;
    }
    begin_group(&g, stacks);
    sl_error error;
    bool lost = run_rounds(&g, &error) != SL_OK;
    for (size_t i = 0; i < g.count; i++) {
        if (lost) {
            sl_fit_abandon(&g.fits[i]);
            continue;
        }
        deliver(&g.fits[i], next);
        worker->statistics.rows_repaired += g.fits[i].rows_repaired;
        worker->statistics.rows_solved_again += g.fits[i].rows_solved_again;
    }
    if (lost) {
        sl_worker_drop_device(worker, &error);
    }
    sl_arena_reset(&worker->arena);
    return lost ? 0 : g.count;
}

static void fit_all(sl_worker *worker, const sl_stack *stacks, size_t count, destination next) {
    for (size_t done = 0; done < count;) {
        done += fit_group(worker, stacks + done, count - done, &next);
    }
}

void sl_worker_fit(sl_worker *worker, const sl_stack *stacks, size_t count, sl_result *results) {
    fit_all(worker, stacks, count, (destination){.results = results});
}

sl_code sl_worker_fit_solids(sl_worker *worker, const sl_stack *stacks, size_t count,
                             sl_solid **solids, sl_error *error) {
    bool enough = true;
    for (size_t i = 0; i < count; i++) {
        solids[i] = malloc(sizeof(sl_solid));
        enough &= solids[i] != NULL;
    }
    if (!enough) {
        for (size_t i = 0; i < count; i++) {
            free(solids[i]);
            solids[i] = NULL;
        }
        return SL_FAIL_MEMORY(error);
    }
    fit_all(worker, stacks, count, (destination){.solids = solids});
    return SL_OK;
}
