/* Fitting a batch: stacks are taken in groups that fill the device, and each group goes round until
 * all its fits are done. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/error.h"
#include "base/stack.h"
#include "loft/engine.h"
#include "loft/finish.h"
#include "loft/match/rows.h"
#include "loft/round.h"
#include "loft/states.h"

typedef struct {
    sl_worker *worker;
    sl_fit *fits;
    size_t count;
} group;

static void run_out_of_memory(sl_fit *fit) {
    sl_fit_enter(fit);
    sl_fit_leave(fit, SL_ERROR_MEMORY);
}

/* By what the item would take on the CPU, so that its budget does not depend on the device. */
static bool is_affordable(const group *g, sl_round_item item) {
    const sl_fit *fit = item.fit;
    sl_job job = sl_job_begin(g->worker->cpu);
    sl_round_add(&job, item);
    return sl_job_bytes(&job) + fit->bytes <= fit->options->stack_memory;
}

/* Adds items to a job until it is large enough. Returns how many. */
static size_t fill_job(sl_job *job, const sl_round_item *items, size_t most) {
    const sl_device *device = job->queue->device;
    size_t count = 0;
    while (count < most && sl_job_bytes(job) < device->job_bytes) {
        sl_job larger = *job;
        sl_round_add(&larger, items[count]);
        if (sl_job_bytes(&larger) > device->most_bytes / 2) {
            break;
        }
        *job = larger;
        count++;
    }
    return count;
}

/* Runs the first few items. One that the device or its mirror has no room for goes to the CPU. */
static sl_code run_some(const group *g, const sl_round_item *items, size_t *count,
                        sl_error *error) {
    sl_worker *worker = g->worker;
    sl_job job = sl_job_begin(sl_worker_queue(worker));
    *count = fill_job(&job, items, *count);
    sl_code code =
        *count ? sl_round_run(&job, items, *count, &worker->statistics, error) : SL_ERROR_MEMORY;
    if (code != SL_ERROR_MEMORY) {
        return code;
    }
    *count = 1;
    job = sl_job_begin(worker->cpu);
    sl_round_add(&job, items[0]);
    if (sl_round_run(&job, items, 1, &worker->statistics, error) != SL_OK) {
        run_out_of_memory(items[0].fit);
    }
    return SL_OK;
}

static int count_items(const sl_fit *fit, sl_fit_state state) {
    if (fit->state != state || sl_fit_failed(fit)) {
        return 0;
    }
    return state == SL_FIT_MEASURING ? fit->sheet_count : fit->tubes.count;
}

static bool has_work(const sl_loft *loft, sl_fit_state state) {
    if (state == SL_FIT_MATCHING) {
        return sl_match_run_sure_points(sl_loft_match_run(loft)) > 0;
    }
    return sl_loft_is_stale(loft);
}

/* Appends what the fit has to match, solve or measure, unless it cannot afford that. */
static size_t add_items(const group *g, sl_fit *fit, sl_fit_state state, sl_round_item *items) {
    size_t count = 0;
    for (int k = 0; k < count_items(fit, state); k++) {
        sl_round_item item = {.fit = fit};
        if (state == SL_FIT_MEASURING) {
            item.sheet = &fit->sheets[k];
        } else if (has_work(&fit->lofts[k], state)) {
            item.loft = &fit->lofts[k];
        } else {
            continue;
        }
        if (!is_affordable(g, item)) {
            run_out_of_memory(fit);
            return 0;
        }
        items[count++] = item;
    }
    return count;
}

/* Runs all that the fits in `state` wait for. */
static sl_code run_rounds(const group *g, sl_fit_state state, sl_error *error) {
    size_t most = 1;
    for (size_t i = 0; i < g->count; i++) {
        most += (size_t)count_items(&g->fits[i], state);
    }
    sl_round_item *items = malloc(most * sizeof *items);
    size_t total = 0;
    for (sl_fit *fit = g->fits; fit < g->fits + g->count; fit++) {
        if (items) {
            total += add_items(g, fit, state, items + total);
        } else if (fit->state == state) {
            run_out_of_memory(fit);
        }
    }
    sl_code code = SL_OK;
    for (size_t first = 0, count; code == SL_OK && first < total; first += count) {
        count = total - first;
        code = run_some(g, items + first, &count, error);
    }
    free(items);
    return code;
}

static sl_code run_group(const group *g, sl_error *error) {
    SL_TRY(run_rounds(g, SL_FIT_MATCHING, error));
    for (;;) {
        bool done = true;
        for (size_t i = 0; i < g->count; i++) {
            sl_fit_advance(&g->fits[i], &g->worker->statistics);
            done &= g->fits[i].state == SL_FIT_DONE;
        }
        if (done) {
            return SL_OK;
        }
        SL_TRY(run_rounds(g, SL_FIT_SOLVING, error));
        SL_TRY(run_rounds(g, SL_FIT_MEASURING, error));
    }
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

static void begin_group(const group *g, const sl_stack *stacks) {
    sl_worker *worker = g->worker;
    double start = sl_clock_now();
    for (size_t i = 0; i < g->count; i++) {
        sl_fit_begin(&g->fits[i], &stacks[i], &worker->engine->settings, &worker->arena,
                     &worker->scratch);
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
        sl_fit_finish(fit, *next->solids++);
        return;
    }
    sl_solid solid;
    sl_fit_finish(fit, &solid);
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
    bool lost = run_group(&g, &error) != SL_OK;
    for (size_t i = 0; !lost && i < g.count; i++) {
        deliver(&g.fits[i], next);
        worker->statistics.rows_repaired += g.fits[i].rows_repaired;
        worker->statistics.rows_solved_again += g.fits[i].rows_solved_again;
    }
    if (lost) {
        sl_worker_drop_device(worker, &error);
    }
    sl_arena_reset(&worker->arena);
    sl_arena_reset(&worker->scratch);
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
