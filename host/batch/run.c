#include "batch/run.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/error.h"
#include "base/options.h"
#include "base/vector.h"
#include "batch/input.h"
#include "batch/narrator.h"
#include "batch/pipeline.h"
#include "batch/process.h"
#include "batch/resume.h"
#include "batch/reuse.h"
#include "loft/engine.h"

enum {
    MOST_SPARE_THREADS = 4
};

typedef struct {
    const sl_request *request;
    sl_contours_reader *reader;
    struct stat input_status; /* from before it was opened */
    size_t first, end;
    sl_origin origin;
    sl_surfaces_writer *writer;
    sl_engine *engine;
    sl_output timings_file;
    sl_timings timings; /* of this run alone */
    uint64_t digest;    /* of the input, so far */
    sl_narrator narrator;
    double start;
} run;

/* ---- The input ---- */

static sl_code open_input(run *self, sl_error *error) {
    const sl_request *request = self->request;
    stat(request->input, &self->input_status);
    SL_TRY(sl_contours_reader_open(request->input, request->allow_external, &self->reader, error));
    sl_settings settings = request->settings;
    sl_settings_follow_file(&settings, self->reader);
    self->origin = sl_origin_make(&settings);
    self->end = sl_contours_reader_count(self->reader);
    if (request->shard.count) {
        self->origin.shard = request->shard.index;
        self->origin.shard_count = request->shard.count;
        self->origin.input_stacks = (int)self->end;
        self->first = sl_shard_start(self->reader, request->shard.index, request->shard.count);
        self->end = sl_shard_start(self->reader, request->shard.index + 1, request->shard.count);
        self->origin.first_stack = (int)self->first;
        self->narrator.first = self->first;
    }
    return SL_OK;
}

/* A file that was replaced is still read as it was; one that was written to is not. */
static sl_code check_input_unchanged(const run *self, sl_error *error) {
    struct stat now;
    const struct stat *then = &self->input_status;
    if (stat(self->request->input, &now) == 0 && now.st_ino == then->st_ino &&
        (now.st_size != then->st_size || now.st_mtim.tv_sec != then->st_mtim.tv_sec ||
         now.st_mtim.tv_nsec != then->st_mtim.tv_nsec)) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: changed while it was being read",
                       self->request->input);
    }
    return SL_OK;
}

/* ---- Fitting ---- */

static sl_code note_saved(void *context, const sl_entry *entry, sl_error *error) {
    (void)error;
    run *self = context;
    self->digest += entry->input_digest;
    sl_narrator_add(&self->narrator, entry->name, &entry->result);
    return SL_OK;
}

static void note_device_failure(void *context, const char *why) {
    run *self = context;
    sl_narrator_device_failed(&self->narrator, sl_engine_device(self->engine), why);
}

static void show_progress(void *context) {
    sl_narrator_show_progress(&((run *)context)->narrator);
}

/* Accounts for every stack that this run will not fit. A shard's digest is that of the whole input,
 * so that shards of different inputs are never merged. */
static sl_code catch_up(run *self, sl_error *error) {
    double start = sl_clock_now();
    size_t count = sl_contours_reader_count(self->reader);
    SL_TRY(sl_input_digest(self->reader, 0, self->first, &self->digest, error));
    SL_TRY(sl_input_digest(self->reader, self->end, count, &self->digest, error));
    SL_TRY(sl_resume(self->writer, self->reader, self->end, &self->narrator, error));
    SL_TRY(sl_surfaces_writer_replay(self->writer, note_saved, self, error));
    self->timings.statistics.seconds[SL_STAGE_READ] += sl_clock_now() - start;
    return SL_OK;
}

/* A thread sleeps while it waits for an OpenCL device, so spare ones take turns on its core. */
static size_t wanted_threads(const run *self) {
    if (self->request->threads) {
        return self->request->threads;
    }
    size_t cores = sl_process_cores();
    bool waits = sl_engine_backend(self->engine) == SL_BACKEND_OPENCL;
    return cores + (waits ? SL_MIN(cores, MOST_SPARE_THREADS) : 0);
}

static sl_code open_engine(run *self, sl_error *error) {
    sl_settings settings = self->origin.settings;
    settings.options.device = self->request->settings.options.device;
    settings.options.device_turn = (size_t)self->request->shard.turn;
    SL_TRY(sl_engine_open_with(&settings, &self->engine, error));
    self->timings.threads =
        sl_process_afford_threads(sl_engine_share(self->engine, wanted_threads(self)));
    if (self->timings.threads == 0) {
        return SL_FAIL(error, SL_ERROR_MEMORY, "out of memory: raise the limit of ulimit -v or -d");
    }
    const char *backend = sl_backend_names[sl_engine_backend(self->engine)];
    const char *device = sl_engine_device(self->engine), *reason = sl_engine_reason(self->engine);
    sl_origin *origin = sl_surfaces_writer_origin(self->writer);
    snprintf(origin->backend, sizeof origin->backend, "%s", backend);
    snprintf(origin->device, sizeof origin->device, "%s", device);
    SL_TELL(&self->narrator, "backend %s on %s, %zu thread%s%s%s", backend, device,
            self->timings.threads, sl_plural(self->timings.threads), *reason ? ": " : "", reason);
    return SL_OK;
}

static sl_code fit_rest(run *self, sl_error *error) {
    const sl_tally *saved = &self->narrator.tally, before = *saved;
    sl_amount total = {self->end - self->first,
                       sl_contours_reader_points_before(self->reader, self->end) -
                           sl_contours_reader_points_before(self->reader, self->first)};
    sl_narrator_start_progress(&self->narrator, total);
    sl_pipeline pipeline = {.reader = self->reader,
                            .first = self->first + before.stacks,
                            .end = self->end,
                            .engine = self->engine,
                            .writer = self->writer,
                            .threads = self->timings.threads,
                            .batch_points = self->request->batch_points,
                            .context = self,
                            .saved = note_saved,
                            .device_failed = note_device_failure,
                            .tick = show_progress};
    sl_code code = sl_pipeline_run(&pipeline, &self->timings, error);
    self->timings.stacks = saved->stacks - before.stacks;
    self->timings.points = saved->points - before.points;
    self->timings.control_points = saved->control_points - before.control_points;
    return code;
}

static sl_code finish_output(run *self, sl_error *error) {
    sl_contours_reader_close(self->reader); /* so that finishing adds nothing to the peak */
    self->reader = NULL;
    sl_process_trim();
    double start = sl_clock_now();
    sl_origin *origin = sl_surfaces_writer_origin(self->writer);
    snprintf(origin->input_digest, sizeof origin->input_digest, "%016" PRIx64, self->digest);
    self->origin = *origin;
    SL_TRY(sl_surfaces_writer_finish(self->writer, error));
    self->timings.statistics.seconds[SL_STAGE_WRITE] += sl_clock_now() - start;
    return SL_OK;
}

static sl_code make_output(run *self, sl_error *error) {
    SL_TRY(open_engine(self, error));
    /* After the engine, since OpenCL's libraries set handlers of their own. */
    sl_process_on_signal("\nstackloft: interrupted; the same command goes on from here\n");
    if (self->request->shard.count) {
        SL_TELL(&self->narrator, "shard %d/%d: %zu of %d stacks", self->origin.shard,
                self->origin.shard_count, self->end - self->first, self->origin.input_stacks);
    }
    SL_TRY(catch_up(self, error));
    SL_TRY(fit_rest(self, error));
    SL_TRY(check_input_unchanged(self, error));
    return finish_output(self, error);
}

/* ---- The whole ---- */

/* Beside an output that is reused, the timings of the run that made it stay too, unless forced. */
static sl_code open_timings(run *self, bool reused, sl_error *error) {
    const sl_request *request = self->request;
    if (strcmp(request->timings, request->output) == 0) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s: --timings needs a file of its own",
                       request->timings);
    }
    SL_TRY(sl_output_spare(request->timings, request->input, error));
    if (reused && !request->force && access(request->timings, F_OK) == 0) {
        return SL_OK;
    }
    return sl_output_open(request->timings, request->force, &self->timings_file, error);
}

static sl_code run_steps(run *self, sl_error *error) {
    const sl_request *request = self->request;
    bool reused = false;
    SL_TRY(open_input(self, error));
    SL_TRY(sl_output_spare(request->output, request->input, error));
    SL_TRY(
        sl_reuse_try(request, self->reader, &self->origin, &reused, &self->narrator.tally, error));
    SL_TRY(sl_surfaces_writer_claim(request->output, request->force || reused, &self->origin,
                                    &self->writer, error));
    SL_TRY(request->timings ? open_timings(self, reused, error) : SL_OK);
    SL_TRY(reused ? SL_OK : make_output(self, error));
    self->timings.wall = sl_clock_now() - self->start;
    sl_narrator_summarise(&self->narrator, &self->timings, reused);
    if (self->timings_file.stream) {
        sl_timings_print(&self->timings, &self->origin, self->timings_file.stream);
        SL_TRY(sl_output_finish(&self->timings_file, error));
    }
    return SL_OK;
}

sl_code sl_run_fit(const sl_request *request, sl_tally *tally, sl_error *error) {
    run self = {.request = request,
                .narrator = {request->input, request->output, .quiet = request->quiet},
                .start = sl_clock_now()};
    sl_code code = run_steps(&self, error);
    sl_progress_clear(&self.narrator.progress);
    *tally = self.narrator.tally;
    sl_engine_close(self.engine);
    sl_contours_reader_close(self.reader);
    sl_output_close(&self.timings_file);
    /* Work on a faulty input can never be finished; after anything else it may be. */
    if (code == SL_OK || code == SL_ERROR_INPUT) {
        sl_surfaces_writer_close(self.writer);
    } else if (self.writer) {
        sl_surfaces_writer_suspend(self.writer);
        if (tally->stacks > 0 && sl_journal_exists(request->output)) {
            sl_error_set(error, "%s; %zu of %zu stacks are saved, and the same command goes on",
                         error->text, tally->stacks, self.end - self.first);
        }
    }
    return code;
}
