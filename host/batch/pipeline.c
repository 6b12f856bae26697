#include "batch/pipeline.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/error.h"
#include "base/options.h"
#include "base/result.h"
#include "base/vector.h"
#include "batch/input.h"
#include "batch/ring.h"
#include "batch/syncer.h"
#include "loft/engine.h"
#include "stackloft/import.h"

enum {
    SLACK_A_THREAD = 8 << 20,
    /* Batches larger than the engine asks for only take memory, until one reader feeds many
     * threads. */
    BATCH_POINTS_A_THREAD = 1 << 11,
    POINTS_TO_FEED_ANY = 1 << 14
};

typedef struct {
    size_t first;
    sl_contours contours;
    sl_solid **solids;
    sl_entry *entries;  /* which borrow from the solids */
    bool out_of_memory; /* while it was fitted */
    char *device_error; /* once its worker's device has failed */
} batch;

typedef struct {
    const sl_pipeline *plan;
    sl_worker **workers;
    size_t worker_count;
    sl_syncer syncer;
    size_t next;                        /* the reader's */
    double read_seconds, write_seconds; /* each its thread's */
} run;

static bool has_more(void *context) {
    const run *self = context;
    return self->next < self->plan->end;
}

/* Batches shrink towards the end, so that the threads finish together. */
static size_t batch_end(const run *self) {
    const sl_pipeline *plan = self->plan;
    uint64_t left = sl_contours_reader_points_before(plan->reader, plan->end) -
                    sl_contours_reader_points_before(plan->reader, self->next);
    uint64_t to_feed = SL_MIN(BATCH_POINTS_A_THREAD * self->worker_count, POINTS_TO_FEED_ANY);
    uint64_t most = SL_MAX(sl_engine_batch_points(plan->engine), to_feed);
    uint64_t points = SL_MIN(most, left / (2 * self->worker_count));
    return sl_input_batch_end(plan->reader, self->next, plan->end,
                              plan->batch_points ? plan->batch_points : points);
}

static sl_code read_batch(void *context, void *item, sl_error *error) {
    run *self = context;
    batch *made = item;
    sl_contours_reader *reader = self->plan->reader;
    double start = sl_clock_now();
    made->first = self->next;
    self->next = batch_end(self);
    SL_TRY(sl_input_read(reader, made->first, self->next, &made->contours, error));
    made->solids = (sl_solid **)calloc(made->contours.count, sizeof(sl_solid *));
    made->entries = calloc(made->contours.count, sizeof *made->entries);
    if (!made->solids || !made->entries) {
        return SL_FAIL_MEMORY(error);
    }
    /* A stack that was refused comes without its points, so they are counted here. */
    for (size_t i = 0; i < made->contours.count; i++) {
        made->entries[i].result.point_count =
            sl_contours_reader_points_before(reader, made->first + i + 1) -
            sl_contours_reader_points_before(reader, made->first + i);
    }
    self->read_seconds += sl_clock_now() - start;
    return SL_OK;
}

/* A stack that the reader refused, or whose result the writer would, fails alone. */
static sl_code screen(sl_solid *solid, size_t point_count, const char *refusal) {
    if (refusal) {
        sl_solid_clear(solid);
        solid->result = sl_result_empty(point_count);
        return sl_solid_add_note(solid, SL_STATUS_FAILED, SL_CAUSE_LIMIT, refusal, NULL);
    }
    const char *fault = sl_result_fault(&solid->result);
    if (fault) {
        char text[128];
        snprintf(text, sizeof text, "its result %s", fault);
        return sl_solid_add_note(solid, SL_STATUS_FAILED, SL_CAUSE_DEGENERATE, text, NULL);
    }
    return SL_OK;
}

/* Passes on what was assumed when the stack was imported. */
static sl_code add_doubt(sl_solid *solid, const sl_contours *contours, size_t stack) {
    const char *text;
    sl_status status =
        sl_contours_doubt(contours, stack, &text) ? SL_STATUS_WARNING : SL_STATUS_FINE;
    return text ? sl_solid_add_note(solid, status, SL_CAUSE_ASSUMED, text, NULL) : SL_OK;
}

static size_t net_bytes(const sl_result *result) {
    size_t points = 0;
    for (size_t i = 0; i < result->surface_count; i++) {
        points += sl_surface_net(&result->surfaces[i]);
    }
    return points * sizeof(double[3]);
}

/* The memory that a finished stack holds: its result, and its input points. */
static size_t bytes_of(const sl_result *result) {
    size_t reals = result->point_count * (result->point_uv ? 6 : 3);
    return sizeof(sl_entry) + reals * sizeof(double) + net_bytes(result);
}

static void free_solids(const batch *own) {
    for (size_t i = 0; own->solids && i < own->contours.count; i++) {
        sl_solid_free(own->solids[i]);
    }
}

/* A batch at which the device fails is fitted again as a whole, so that one device made it all. */
static sl_code fit_on_one_device(sl_worker *worker, batch *own) {
    const sl_contours *contours = &own->contours;
    uint64_t failures = sl_worker_statistics(worker).device_failures;
    SL_TRY(sl_worker_fit_solids(worker, contours->stacks, contours->count, own->solids, NULL));
    sl_statistics after = sl_worker_statistics(worker);
    own->device_error = after.device_failures ? strdup(after.device_error.text) : NULL;
    if (after.device_failures == failures) {
        return SL_OK;
    }
    free_solids(own);
    return sl_worker_fit_solids(worker, contours->stacks, contours->count, own->solids, NULL);
}

static sl_code make_entries(sl_worker *worker, batch *own) {
    SL_TRY(fit_on_one_device(worker, own));
    const sl_device *device = sl_worker_queue(worker)->device;
    for (size_t i = 0; i < own->contours.count; i++) {
        sl_solid *solid = own->solids[i];
        SL_TRY(screen(solid, own->entries[i].result.point_count, own->contours.refusals[i]));
        SL_TRY(add_doubt(solid, &own->contours, i));
        own->entries[i] =
            (sl_entry){.name = own->contours.stacks[i].name,
                       .backend = sl_backend_names[device->backend],
                       .device = device->name,
                       .input_digest = sl_input_stack_digest(&own->contours, own->first, i),
                       .result = solid->result,
                       .topology = solid->topology};
    }
    return SL_OK;
}

static size_t fit_batch(void *context, size_t index, void *item) {
    const run *self = context;
    batch *own = item;
    own->out_of_memory = make_entries(self->workers[index], own) != SL_OK;
    size_t bytes = 0;
    for (size_t i = 0; i < own->contours.count; i++) {
        bytes += bytes_of(&own->entries[i].result);
    }
    return bytes;
}

static sl_code write_batch(void *context, void *item, sl_error *error) {
    run *self = context;
    const sl_pipeline *plan = self->plan;
    const batch *done = item;
    if (done->out_of_memory) {
        return SL_FAIL_MEMORY(error);
    }
    double start = sl_clock_now();
    for (size_t i = 0; i < done->contours.count; i++) {
        SL_TRY(sl_surfaces_writer_put(plan->writer, &done->entries[i], error));
        SL_TRY(sl_syncer_add(&self->syncer, net_bytes(&done->entries[i].result), error));
    }
    SL_TRY(sl_surfaces_writer_commit(plan->writer, error));
    self->write_seconds += sl_clock_now() - start;
    if (done->device_error) {
        plan->device_failed(plan->context, done->device_error);
    }
    for (size_t i = 0; i < done->contours.count; i++) {
        SL_TRY(plan->saved(plan->context, &done->entries[i], error));
    }
    return SL_OK;
}

static void release_batch(void *item) {
    batch *old = item;
    free_solids(old);
    free((void *)old->solids);
    free(old->entries);
    free(old->device_error);
    sl_contours_free(&old->contours);
}

static void tick(void *context) {
    const run *self = context;
    self->plan->tick(self->plan->context);
}

static sl_code run_stages(run *self, sl_error *error) {
    for (size_t i = 0; i < self->worker_count; i++) {
        SL_TRY(sl_worker_open(self->plan->engine, &self->workers[i], error));
    }
    sl_syncer_open(&self->syncer, self->plan->writer);
    sl_code code = sl_ring_run(&(sl_ring_stages){.context = self,
                                                 .item_size = sizeof(batch),
                                                 .workers = self->worker_count,
                                                 .slack = SLACK_A_THREAD * self->worker_count,
                                                 .more = has_more,
                                                 .read = read_batch,
                                                 .work = fit_batch,
                                                 .write = write_batch,
                                                 .release = release_batch,
                                                 .tick = tick},
                               error);
    sl_code synced = sl_syncer_close(&self->syncer, code == SL_OK ? error : NULL);
    return code == SL_OK ? synced : code;
}

static void add_statistics(sl_statistics *totals, const sl_worker *worker) {
    sl_statistics own = sl_worker_statistics(worker);
    for (int stage = 0; stage < SL_STAGE_COUNT; stage++) {
        totals->seconds[stage] += own.seconds[stage];
    }
    totals->rows_solved += own.rows_solved;
    totals->rows_solved_again += own.rows_solved_again;
    totals->rows_repaired += own.rows_repaired;
    totals->device_failures += own.device_failures;
}

sl_code sl_pipeline_run(const sl_pipeline *pipeline, sl_timings *timings, sl_error *error) {
    sl_statistics *totals = &timings->statistics;
    size_t count = SL_MIN(pipeline->threads, pipeline->end - pipeline->first);
    if (count == 0) {
        return SL_OK;
    }
    run self = {.plan = pipeline,
                .workers = calloc(count, sizeof(sl_worker *)),
                .worker_count = count,
                .next = pipeline->first};
    sl_code code = self.workers ? run_stages(&self, error) : SL_FAIL_MEMORY(error);
    for (size_t i = 0; self.workers && i < count && self.workers[i]; i++) {
        add_statistics(totals, self.workers[i]);
        timings->kernel_seconds += sl_worker_kernel_seconds(self.workers[i]);
        sl_worker_close(self.workers[i]);
    }
    free((void *)self.workers);
    totals->seconds[SL_STAGE_READ] += self.read_seconds;
    totals->seconds[SL_STAGE_WRITE] += self.write_seconds;
    return code;
}
