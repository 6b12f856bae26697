#include "batch/export.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/options.h"
#include "batch/export_files.h"
#include "batch/select.h"
#include "io/export/formats.h"
#include "io/export/names.h"
#include "io/export/step.h"
#include "io/file/output.h"

/* ---- Choosing stacks and paths ---- */

static sl_code choose_one(sl_export_plan *plan, sl_error *error) {
    const sl_export_request *request = plan->request;
    sl_selection found;
    SL_TRY(sl_select_stacks(plan->reader, request->input, request->stack, &found, error));
    if (found.count > 1) {
        return SL_FAIL(
            error, SL_ERROR_INPUT,
            "%s: %zu stacks are named '%.200s'; give one by its index, as --stack '~%zu'",
            request->input, found.count, request->stack, found.first);
    }
    plan->first = found.first;
    plan->end = found.first + 1;
    return SL_OK;
}

static sl_code choose_all(sl_export_plan *plan, sl_arena *arena, sl_error *error) {
    plan->end = sl_surfaces_reader_count(plan->reader);
    if (plan->request->format == SL_FORMAT_CSV) {
        return SL_OK;
    }
    plan->stems = SL_NEW(arena, const char *, plan->end);
    for (size_t s = 0; plan->stems && s < plan->end; s++) {
        plan->stems[s] = sl_surfaces_reader_name(plan->reader, s);
    }
    bool named = plan->stems && sl_file_stems(plan->stems, plan->end, arena);
    return named ? SL_OK : SL_FAIL_MEMORY(error);
}

static sl_code check_path(const sl_export_request *request, const char *path, sl_error *error) {
    SL_TRY(sl_output_spare(path, request->input, error));
    return sl_output_check(path, request->replace, error);
}

static sl_code clear_the_way(const sl_export_plan *plan, sl_error *error) {
    const char *output = plan->request->output;
    if (!plan->stems) {
        return check_path(plan->request, output, error);
    }
    struct stat status;
    int cause = mkdir(output, 0777) == 0 ? 0 : errno;
    if (cause && (stat(output, &status) != 0 || !S_ISDIR(status.st_mode))) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: cannot make the folder: %s", output,
                       cause == EEXIST ? "a file has that name" : strerror(cause));
    }
    for (size_t s = plan->first; s < plan->end; s++) {
        char room[PATH_MAX + 1];
        SL_TRY(check_path(plan->request, sl_export_path(plan, s, room), error));
    }
    return SL_OK;
}

/* ---- The table ---- */

static sl_code write_rows(const sl_export_plan *plan, FILE *stream, sl_export_totals *totals,
                          sl_error *error) {
    sl_csv_write_header(stream);
    for (size_t s = plan->first; s < plan->end; s++) {
        sl_result result;
        SL_TRY(sl_surfaces_reader_read(plan->reader, s, false, &result, error));
        sl_csv_write_row(stream, s, sl_surfaces_reader_name(plan->reader, s), plan->settings.units,
                         &result);
        totals->written++;
        totals->warned += result.status != SL_STATUS_FINE;
        sl_result_free(&result);
    }
    return SL_OK;
}

static sl_code write_table(const sl_export_plan *plan, sl_export_totals *totals, sl_error *error) {
    sl_output output;
    SL_TRY(sl_output_open(plan->request->output, plan->request->replace, &output, error));
    sl_code code = write_rows(plan, output.stream, totals, error);
    code = code == SL_OK ? sl_output_finish(&output, error) : code;
    sl_output_close(&output);
    return code;
}

/* ---- Setting up ---- */

/* The files are dated as the input is, so that exporting it again gives the same bytes. */
static sl_code prepare_step(sl_export_plan *plan, sl_error *error) {
    const char *input = plan->request->input;
    sl_export_settings *settings = &plan->settings;
    struct stat status;
    settings->date = stat(input, &status) == 0 ? status.st_mtime : 0;
    if (!settings->units[0]) {
        sl_export_say(plan->request, true,
                      "%s states no units, so mm is assumed; --units gives others", input);
        settings->units = "mm";
    }
    if (sl_step_unit_find(settings->units) < 0) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: its units '%s' are none of mm, cm, m, um and inch; --units says which "
                       "to write",
                       input, settings->units);
    }
    return SL_OK;
}

static sl_code prepare_meshes(sl_export_plan *plan, sl_error *error) {
    sl_options options = sl_options_default();
    options.backend = plan->request->backend;
    options.device = plan->request->device;
    SL_TRY(sl_engine_open(&options, &plan->engine, error));
    sl_export_say(plan->request, false, "backend: %s (%s)",
                  sl_backend_names[sl_engine_backend(plan->engine)],
                  sl_engine_device(plan->engine));
    return SL_OK;
}

static sl_code run(sl_export_plan *plan, sl_arena *arena, sl_export_totals *totals,
                   sl_error *error) {
    const sl_export_request *request = plan->request;
    SL_TRY(sl_surfaces_reader_open(request->input, &plan->reader, error));
    const sl_surfaces_attributes *attributes = sl_surfaces_reader_attributes(plan->reader);
    plan->settings =
        (sl_export_settings){.format = request->format,
                             .chord_error = request->chord_error,
                             .units = request->units ? request->units : attributes->units,
                             .replace = request->replace};
    SL_TRY(request->stack ? choose_one(plan, error) : choose_all(plan, arena, error));
    if (request->format == SL_FORMAT_CSV) {
        SL_TRY(clear_the_way(plan, error));
        return write_table(plan, totals, error);
    }
    SL_TRY(request->format == SL_FORMAT_STEP ? prepare_step(plan, error)
                                             : prepare_meshes(plan, error));
    SL_TRY(clear_the_way(plan, error));
    return sl_export_files(plan, totals, error);
}

sl_code sl_export_run(const sl_export_request *request, sl_export_totals *totals, sl_error *error) {
    *totals = (sl_export_totals){0};
    sl_export_plan plan = {.request = request};
    sl_arena arena = {0};
    sl_code code = run(&plan, &arena, totals, error);
    sl_engine_close(plan.engine);
    sl_surfaces_reader_close(plan.reader);
    sl_arena_free(&arena);
    return code;
}
