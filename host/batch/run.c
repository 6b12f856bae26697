#include "batch/run.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "base/error.h"
#include "base/options.h"
#include "base/vector.h"
#include "batch/input.h"
#include "batch/pipeline.h"
#include "batch/process.h"
#include "batch/progress.h"
#include "batch/reuse.h"
#include "batch/timings.h"

enum {
    MOST_NAMED = 100 /* stacks of each bad status */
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
    sl_tally tally;     /* of all the stacks saved, by earlier runs too */
    uint64_t digest;    /* of the same stacks' input */
    sl_progress progress;
    bool device_failed;
    double start;
} run;

/* Tells how things go, which --quiet hides. */
#define TELL(self, ...) ((self)->request->quiet ? (void)0 : sl_say(stderr, __VA_ARGS__))

/* ---- The input ---- */

static sl_code open_input(run *self, sl_error *error) {
    const sl_request *request = self->request;
    stat(request->input, &self->input_status);
    SL_TRY(sl_contours_reader_open(request->input, request->allow_external, &self->reader, error));
    const sl_contours_attributes *stated = sl_contours_reader_attributes(self->reader);
    sl_surfaces_attributes attributes = {.options = request->options};
    memcpy(attributes.units, stated->units, sizeof attributes.units);
    if (stated->has_tolerance && !request->has_tolerance) {
        attributes.options.tolerance = stated->tolerance;
    }
    if (stated->has_caps && !request->has_caps) {
        attributes.options.caps = stated->caps;
    }
    self->origin = sl_origin_make(&attributes);
    self->end = sl_contours_reader_count(self->reader);
    if (request->shard.count) {
        self->origin.shard = request->shard.index;
        self->origin.shard_count = request->shard.count;
        self->origin.input_stacks = (int)self->end;
        self->first = sl_shard_start(self->reader, request->shard.index, request->shard.count);
        self->end = sl_shard_start(self->reader, request->shard.index + 1, request->shard.count);
        self->origin.first_stack = (int)self->first;
    }
    return SL_OK;
}

static sl_code digest_input(run *self, size_t first, size_t end, uint64_t *sum, sl_error *error) {
    double start = sl_clock_now();
    sl_code code = sl_input_digest(self->reader, first, end, sum, error);
    self->timings.statistics.seconds[SL_STAGE_READ] += sl_clock_now() - start;
    return code;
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
    const sl_result *result = &entry->result;
    size_t index = self->first + self->tally.stacks;
    sl_tally_add(&self->tally, result);
    self->digest += entry->input_digest;
    size_t alike = self->tally.with_status[result->status];
    if (result->status == SL_STATUS_FINE || alike > MOST_NAMED + 1) {
        return SL_OK;
    }
    sl_progress_clear(&self->progress);
    if (alike > MOST_NAMED) {
        sl_say(stderr, "%s: more stacks %s; 'stackloft info --all' lists them",
               self->request->input, sl_status_words[result->status]);
    } else {
        sl_say(stderr, "%s: stack %zu '%s': %s: %s", self->request->input, index, entry->name,
               result->status == SL_STATUS_FAILED ? "failed" : "warning",
               result->message ? result->message : "");
    }
    return SL_OK;
}

static void note_device_failure(void *context, const char *why) {
    run *self = context;
    if (!self->device_failed) {
        sl_progress_clear(&self->progress);
        sl_say(stderr, "%s failed, and the CPU takes over its work: %s",
               sl_engine_device(self->engine), why);
    }
    self->device_failed = true;
}

static sl_amount amount_saved(const run *self) {
    return (sl_amount){self->tally.stacks, self->tally.points};
}

static void show_progress(void *context) {
    run *self = context;
    sl_progress_update(&self->progress, amount_saved(self), sl_clock_now());
}

typedef struct {
    size_t stacks;
    uint64_t digest;
} earlier_work;

static sl_code count_earlier(void *context, const sl_entry *entry, sl_error *error) {
    (void)error;
    earlier_work *work = context;
    work->stacks++;
    work->digest += entry->input_digest;
    return SL_OK;
}

static sl_code resume(run *self, sl_error *error) {
    const char *output = self->request->output;
    sl_journal_found found;
    SL_TRY(sl_surfaces_writer_resume(self->writer, &found, error));
    if (found == SL_JOURNAL_FOREIGN) {
        TELL(self, "%s: starting afresh: earlier work had other options or another release",
             output);
    }
    if (found != SL_JOURNAL_RESUMED) {
        return SL_OK;
    }
    earlier_work work = {0};
    uint64_t digest = 0;
    SL_TRY(sl_surfaces_writer_replay(self->writer, count_earlier, &work, error));
    size_t end = SL_MIN(self->first + work.stacks, self->end);
    SL_TRY(digest_input(self, self->first, end, &digest, error));
    if (digest != work.digest) {
        TELL(self, "%s: starting afresh: earlier work was made from other input", output);
        return sl_surfaces_writer_start(self->writer, error);
    }
    TELL(self, "%s: resuming after %zu of %zu stacks", output, work.stacks,
         self->end - self->first);
    return sl_surfaces_writer_replay(self->writer, note_saved, self, error);
}

static sl_code open_engine(run *self, sl_error *error) {
    sl_options options = self->origin.attributes.options;
    options.device = self->request->options.device;
    options.device_turn = (size_t)self->request->shard.turn;
    SL_TRY(sl_engine_open(&options, &self->engine, error));
    self->timings.threads = sl_process_afford_threads(self->timings.threads);
    if (self->timings.threads == 0) {
        return SL_FAIL(error, SL_ERROR_MEMORY, "out of memory: raise the limit of ulimit -v or -d");
    }
    const char *backend = sl_backend_names[sl_engine_backend(self->engine)];
    const char *device = sl_engine_device(self->engine), *reason = sl_engine_reason(self->engine);
    sl_origin *origin = sl_surfaces_writer_origin(self->writer);
    snprintf(origin->backend, sizeof origin->backend, "%s", backend);
    snprintf(origin->attributes.device, sizeof origin->attributes.device, "%s", device);
    TELL(self, "backend %s on %s, %zu thread%s%s%s", backend, device, self->timings.threads,
         sl_plural(self->timings.threads), *reason ? ": " : "", reason);
    return SL_OK;
}

static sl_code fit_rest(run *self, sl_error *error) {
    sl_tally before = self->tally;
    sl_amount total = {self->end - self->first,
                       sl_contours_reader_points_before(self->reader, self->end) -
                           sl_contours_reader_points_before(self->reader, self->first)};
    if (!self->request->quiet) {
        self->progress = sl_progress_start(stderr, total, amount_saved(self), sl_clock_now());
    }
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
    sl_code code = sl_pipeline_run(&pipeline, &self->timings.statistics, error);
    self->timings.stacks = self->tally.stacks - before.stacks;
    self->timings.points = self->tally.points - before.points;
    self->timings.control_points = self->tally.control_points - before.control_points;
    return code;
}

static sl_code make_output(run *self, sl_error *error) {
    SL_TRY(open_engine(self, error));
    /* After the engine, since OpenCL's libraries set handlers of their own. */
    sl_process_on_signal("\nstackloft: interrupted; the same command goes on from here\n");
    if (self->request->shard.count) {
        TELL(self, "shard %d/%d: %zu of %d stacks", self->origin.shard, self->origin.shard_count,
             self->end - self->first, self->origin.input_stacks);
    }
    /* A shard names the whole input, so that shards of different inputs are never merged. */
    uint64_t others = 0;
    SL_TRY(digest_input(self, 0, self->first, &others, error));
    SL_TRY(digest_input(self, self->end, sl_contours_reader_count(self->reader), &others, error));
    SL_TRY(resume(self, error));
    SL_TRY(fit_rest(self, error));
    SL_TRY(check_input_unchanged(self, error));
    sl_contours_reader_close(self->reader); /* so that finishing adds nothing to the peak */
    self->reader = NULL;
    sl_process_trim();
    double start = sl_clock_now();
    sl_origin *origin = sl_surfaces_writer_origin(self->writer);
    snprintf(origin->input_digest, sizeof origin->input_digest, "%016" PRIx64,
             others + self->digest);
    self->origin = *origin;
    SL_TRY(sl_surfaces_writer_finish(self->writer, error));
    self->timings.statistics.seconds[SL_STAGE_WRITE] += sl_clock_now() - start;
    return SL_OK;
}

/* ---- The whole ---- */

static void summarise(const run *self, bool reused) {
    const sl_tally *tally = &self->tally;
    const sl_statistics *counts = &self->timings.statistics;
    sl_tally_print(tally, stderr);
    if (counts->rows_solved_again || counts->rows_repaired) {
        sl_say(stderr, "%" PRIu64 " rows solved: %" PRIu64 " solved again, %" PRIu64 " repaired",
               counts->rows_solved, counts->rows_solved_again, counts->rows_repaired);
    }
    if (reused) {
        sl_say(stderr, "%s: already holds this result", self->request->output);
    } else {
        sl_say(stderr, "wrote %s: %zu surface%s, %zu control points, in %.2f s (%.1f stacks/s)",
               self->request->output, tally->surfaces, sl_plural(tally->surfaces),
               tally->control_points, self->timings.wall,
               (double)self->timings.stacks / self->timings.wall);
    }
}

static sl_code run_steps(run *self, sl_error *error) {
    const sl_request *request = self->request;
    bool reused = false;
    SL_TRY(open_input(self, error));
    SL_TRY(sl_output_spare(request->output, request->input, error));
    SL_TRY(sl_reuse_try(request, self->reader, &self->origin, &reused, &self->tally, error));
    SL_TRY(sl_surfaces_writer_claim(request->output, request->force || reused, &self->origin,
                                    &self->writer, error));
    if (request->timings) {
        SL_TRY(sl_output_spare(request->timings, request->input, error));
        SL_TRY(sl_output_open(request->timings, request->force, &self->timings_file, error));
    }
    SL_TRY(reused ? SL_OK : make_output(self, error));
    sl_progress_clear(&self->progress);
    self->timings.wall = sl_clock_now() - self->start;
    if (!request->quiet) {
        summarise(self, reused);
    }
    if (request->timings) {
        sl_timings_print(&self->timings, &self->origin, self->timings_file.stream);
        SL_TRY(sl_output_finish(&self->timings_file, error));
    }
    return SL_OK;
}

sl_code sl_run_fit(const sl_request *request, sl_tally *tally, sl_error *error) {
    run self = {.request = request,
                .timings.threads = request->threads ? request->threads : sl_process_cores(),
                .start = sl_clock_now()};
    sl_code code = run_steps(&self, error);
    sl_progress_clear(&self.progress);
    sl_engine_close(self.engine);
    sl_contours_reader_close(self.reader);
    sl_output_close(&self.timings_file);
    /* Work on a faulty input can never be finished; after anything else it may be. */
    if (code == SL_OK || code == SL_ERROR_INPUT) {
        sl_surfaces_writer_close(self.writer);
    } else if (self.writer) {
        sl_surfaces_writer_suspend(self.writer);
        if (self.tally.stacks > 0 && sl_journal_exists(request->output)) {
            sl_error_set(error, "%s; %zu of %zu stacks are saved, and the same command goes on",
                         error->text, self.tally.stacks, self.end - self.first);
        }
    }
    *tally = self.tally;
    return code;
}
