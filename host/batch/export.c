#include "batch/export.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/options.h"
#include "io/export/formats.h"
#include "io/export/names.h"
#include "io/export/step.h"
#include "io/file/output.h"

typedef struct {
    const sl_export_request *request;
    sl_export_totals *totals;
    sl_surfaces_reader *reader;
    sl_engine *engine;
    sl_export_settings settings;
    sl_arena arena;
    const char **stems;
    size_t first, last; /* the stacks to export */
} job;

#define SAY(j, matters, ...)                                                                       \
    do {                                                                                           \
        sl_error line;                                                                             \
        sl_error_set(&line, __VA_ARGS__);                                                          \
        (j)->request->say(line.text, matters, (j)->request->context);                              \
    } while (0)

static const char *name_of(const job *j, size_t stack) {
    return sl_surfaces_reader_name(j->reader, stack);
}

/* ---- Choosing stacks and paths ---- */

/* By its name, or else by "~INDEX". */
static sl_code find_stack(job *j, sl_error *error) {
    const char *wanted = j->request->stack;
    size_t count = j->last;
    size_t found = 0;
    for (size_t s = 0; s < count; s++) {
        if (strcmp(name_of(j, s), wanted) == 0) {
            j->first = s;
            found++;
        }
    }
    if (found == 0 && wanted[0] == '~' && wanted[1]) {
        char *end;
        j->first = strtoull(wanted + 1, &end, 10);
        found = !*end && j->first < count;
    }
    j->last = j->first + 1;
    if (found > 1) {
        return SL_FAIL(
            error, SL_ERROR_INPUT,
            "%s: %zu stacks are named '%.200s'; give one by its index, as --stack '~%zu'",
            j->request->input, found, wanted, j->first);
    }
    return found ? SL_OK
                 : SL_FAIL(error, SL_ERROR_INPUT,
                           "%s: no stack is named '%.200s'; --format csv lists them",
                           j->request->input, wanted);
}

static sl_code choose_stacks(job *j, sl_error *error) {
    j->last = sl_surfaces_reader_count(j->reader);
    j->stems = SL_NEW(&j->arena, const char *, j->last);
    for (size_t s = 0; j->stems && s < j->last; s++) {
        j->stems[s] = name_of(j, s);
    }
    if (!j->stems || !sl_file_stems(j->stems, j->last, &j->arena)) {
        return SL_FAIL_MEMORY(error);
    }
    return j->request->stack ? find_stack(j, error) : SL_OK;
}

static bool is_one_file(const sl_export_request *request) {
    return request->stack || request->format == SL_FORMAT_CSV;
}

/* A path that is cut short here is still too long for the system, which says so. */
static const char *path_of(const job *j, size_t stack, char path[PATH_MAX + 1]) {
    const char *output = j->request->output;
    if (is_one_file(j->request)) {
        return output;
    }
    snprintf(path, PATH_MAX + 1, "%s%s%s.%s", output, output[strlen(output) - 1] == '/' ? "" : "/",
             j->stems[stack], sl_format_names[j->request->format]);
    return path;
}

static sl_code check_path(const job *j, const char *path, sl_error *error) {
    SL_TRY(sl_output_spare(path, j->request->input, error));
    return sl_output_check(path, j->request->replace, error);
}

static sl_code clear_the_way(const job *j, sl_error *error) {
    const char *output = j->request->output;
    if (is_one_file(j->request)) {
        return check_path(j, output, error);
    }
    struct stat status;
    int cause = mkdir(output, 0777) == 0 ? 0 : errno;
    if (cause && (stat(output, &status) != 0 || !S_ISDIR(status.st_mode))) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: cannot make the folder: %s", output,
                       cause == EEXIST ? "a file has that name" : strerror(cause));
    }
    for (size_t s = j->first; s < j->last; s++) {
        char path[PATH_MAX + 1];
        SL_TRY(check_path(j, path_of(j, s, path), error));
    }
    return SL_OK;
}

/* ---- Writing ---- */

static sl_code write_table(const job *j, sl_error *error) {
    sl_output output;
    SL_TRY(sl_output_open(j->request->output, j->request->replace, &output, error));
    sl_csv_write_header(output.stream);
    sl_code code = SL_OK;
    for (size_t s = j->first; code == SL_OK && s < j->last; s++) {
        sl_result result;
        code = sl_surfaces_reader_read(j->reader, s, false, &result, error);
        if (code == SL_OK) {
            sl_csv_write_row(output.stream, s, name_of(j, s), j->settings.units, &result);
            j->totals->written++;
            j->totals->warned += result.status != SL_STATUS_FINE;
            sl_result_free(&result);
        }
    }
    code = code == SL_OK ? sl_output_finish(&output, error) : code;
    sl_output_close(&output);
    return code;
}

static sl_code write_fitted(const job *j, size_t stack, const sl_result *result, const char *path,
                            sl_error *error) {
    const char *message = result->message ? result->message : "no reason is given";
    if (result->surface_count == 0) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it was not fitted: %s", message);
    }
    sl_export_outcome outcome;
    SL_TRY(sl_export_stack(&j->settings, name_of(j, stack), result, path, &outcome, error));
    SAY(j, false, "%s: %s", path, outcome.content);
    if (result->status != SL_STATUS_FINE) {
        SAY(j, true, "warning: %s: fitted with a warning: %s", path, message);
    }
    if (outcome.caution[0]) {
        SAY(j, true, "warning: %s: %s", path, outcome.caution);
    }
    j->totals->written++;
    j->totals->warned += result->status != SL_STATUS_FINE || outcome.caution[0];
    return SL_OK;
}

static sl_code write_stack(const job *j, size_t stack, sl_error *error) {
    char room[PATH_MAX + 1];
    const char *path = path_of(j, stack, room);
    sl_result result;
    sl_code code = sl_surfaces_reader_read(j->reader, stack, true, &result, error);
    if (code == SL_OK) {
        code = write_fitted(j, stack, &result, path, error);
        sl_result_free(&result);
        if (code == SL_OK || code == SL_ERROR_IO) {
            return code;
        }
    }
    SAY(j, true, "skipped: stack %zu '%.200s': %.500s%s", stack, name_of(j, stack), error->text,
        access(path, F_OK) == 0 ? " (an older file of its name is still there)" : "");
    j->totals->skipped++;
    return SL_OK;
}

/* ---- Setting up ---- */

static sl_code choose_step_units(job *j, sl_error *error) {
    if (!j->settings.units[0]) {
        SAY(j, true, "%s states no units, so mm is assumed; --units gives others",
            j->request->input);
        j->settings.units = "mm";
    }
    if (sl_step_unit_find(j->settings.units) < 0) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: its units '%s' are none of mm, cm, m, um and inch; --units says which "
                       "to write",
                       j->request->input, j->settings.units);
    }
    return SL_OK;
}

static sl_code open_worker(job *j, sl_error *error) {
    sl_options options = sl_options_default();
    options.backend = j->request->backend;
    options.device = j->request->device;
    SL_TRY(sl_engine_open(&options, &j->engine, error));
    SAY(j, false, "backend: %s (%s)", sl_backend_names[sl_engine_backend(j->engine)],
        sl_engine_device(j->engine));
    return sl_worker_open(j->engine, &j->settings.tessellation.worker, error);
}

static sl_code run(job *j, sl_error *error) {
    const sl_export_request *request = j->request;
    SL_TRY(sl_surfaces_reader_open(request->input, &j->reader, error));
    const sl_surfaces_attributes *attributes = sl_surfaces_reader_attributes(j->reader);
    j->settings =
        (sl_export_settings){.format = request->format,
                             .tessellation = {.chord_error = request->chord_error,
                                              .open = attributes->options.open,
                                              .capped = attributes->options.caps != SL_CAPS_NONE},
                             .units = request->units ? request->units : attributes->units,
                             .replace = request->replace};
    SL_TRY(choose_stacks(j, error));
    if (request->format != SL_FORMAT_CSV) {
        SL_TRY(request->format == SL_FORMAT_STEP ? choose_step_units(j, error)
                                                 : open_worker(j, error));
    }
    SL_TRY(clear_the_way(j, error));
    if (request->format == SL_FORMAT_CSV) {
        return write_table(j, error);
    }
    for (size_t s = j->first; s < j->last; s++) {
        SL_TRY(write_stack(j, s, error));
    }
    return SL_OK;
}

sl_code sl_export_run(const sl_export_request *request, sl_export_totals *totals, sl_error *error) {
    *totals = (sl_export_totals){0};
    job j = {.request = request, .totals = totals};
    sl_code code = run(&j, error);
    sl_worker_close(j.settings.tessellation.worker);
    sl_engine_close(j.engine);
    sl_surfaces_reader_close(j.reader);
    sl_arena_free(&j.arena);
    return code;
}
