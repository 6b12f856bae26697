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
#include "io/file/output.h"
#include "io/import/source.h"

/* ---- Formats ---- */

const char *const sl_format_names[] = {"stl", "ply",   "obj",      "vtkhdf", "step",
                                       "csv", "nifti", "contours", NULL};

int sl_format_of_path(const char *path) {
    static const struct {
        const char *ending;
        sl_format format;
    } endings[] = {
        {".stl", SL_FORMAT_STL},       {".ply", SL_FORMAT_PLY},      {".obj", SL_FORMAT_OBJ},
        {".vtkhdf", SL_FORMAT_VTKHDF}, {".step", SL_FORMAT_STEP},    {".stp", SL_FORMAT_STEP},
        {".csv", SL_FORMAT_CSV},       {".nii", SL_FORMAT_NIFTI},    {".nii.gz", SL_FORMAT_NIFTI},
        {".h5", SL_FORMAT_CONTOURS},   {".hdf5", SL_FORMAT_CONTOURS}};
    for (size_t e = 0; e < sizeof endings / sizeof *endings; e++) {
        if (sl_source_ends_with(path, strlen(path), endings[e].ending)) {
            return (int)endings[e].format;
        }
    }
    return -1;
}

/* Whether a NIfTI output that holds all stacks is a file rather than a folder. */
static bool is_one_volume(const sl_export_request *request) {
    return request->format == SL_FORMAT_NIFTI && !request->stack &&
           sl_format_of_path(request->output) == SL_FORMAT_NIFTI;
}

/* NULL for the table. */
static const sl_exporter *choose_exporter(const sl_export_plan *plan) {
    static const sl_exporter *const exporters[] = {
        [SL_FORMAT_STL] = &sl_exporter_stl,          [SL_FORMAT_PLY] = &sl_exporter_ply,
        [SL_FORMAT_OBJ] = &sl_exporter_obj,          [SL_FORMAT_VTKHDF] = &sl_exporter_vtkhdf,
        [SL_FORMAT_STEP] = &sl_exporter_step,        [SL_FORMAT_NIFTI] = &sl_exporter_masks,
        [SL_FORMAT_CONTOURS] = &sl_exporter_contours};
    bool one_fraction = plan->request->fraction && sl_surfaces_reader_count(plan->reader) == 1;
    if (is_one_volume(plan->request) && !one_fraction) {
        return &sl_exporter_label_map;
    }
    return exporters[plan->request->format];
}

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
    if (!plan->exporter || !plan->exporter->extension || is_one_volume(plan->request)) {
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
    if (request->like) {
        SL_TRY(sl_output_spare(path, request->like, error));
    }
    return sl_output_check(path, request->replace, error);
}

static sl_code prepare_folder(const sl_export_plan *plan, sl_error *error) {
    const char *output = plan->request->output;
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

static sl_code open_engine(sl_export_plan *plan, sl_error *error) {
    sl_options options = sl_options_default();
    options.backend = plan->request->backend;
    options.device = plan->request->device;
    SL_TRY(sl_engine_open(&options, &plan->engine, error));
    sl_export_say(plan->request, false, "backend: %s (%s)",
                  sl_backend_names[sl_engine_backend(plan->engine)],
                  sl_engine_device(plan->engine));
    return SL_OK;
}

/* No folder is made until the rest is ready, and no file is opened until it is known to be free. */
static sl_code run_exporter(sl_export_plan *plan, sl_export_totals *totals, sl_error *error) {
    const sl_exporter *exporter = plan->exporter;
    if (!plan->stems) {
        SL_TRY(check_path(plan->request, plan->request->output, error));
    }
    if (exporter->prepare) {
        SL_TRY(exporter->prepare(plan, error));
    }
    if (exporter->uses_device) {
        SL_TRY(open_engine(plan, error));
    }
    if (plan->stems) {
        SL_TRY(prepare_folder(plan, error));
    }
    SL_TRY(sl_export_files(plan, totals, error));
    return exporter->finish && totals->written ? exporter->finish(plan, error) : SL_OK;
}

static sl_code run(sl_export_plan *plan, sl_arena *arena, sl_export_totals *totals,
                   sl_error *error) {
    const sl_export_request *request = plan->request;
    SL_TRY(sl_surfaces_reader_open(request->input, &plan->reader, error));
    const sl_settings *own = sl_surfaces_reader_settings(plan->reader);
    plan->settings = *own;
    SL_TRY(sl_settings_set_space(&plan->settings, request->units ? request->units : own->units,
                                 request->axes ? request->axes : own->axes, error));
    plan->exporter = choose_exporter(plan);
    SL_TRY(request->stack ? choose_one(plan, error) : choose_all(plan, arena, error));
    if (plan->exporter) {
        return run_exporter(plan, totals, error);
    }
    SL_TRY(check_path(request, request->output, error));
    return write_table(plan, totals, error);
}

sl_code sl_export_run(const sl_export_request *request, sl_export_totals *totals, sl_error *error) {
    *totals = (sl_export_totals){0};
    sl_export_plan plan = {.request = request};
    sl_arena arena = {0};
    sl_code code = run(&plan, &arena, totals, error);
    sl_contours_writer_close(plan.contours);
    sl_label_map_free(plan.map);
    free(plan.labels);
    sl_voxel_grid_free(plan.grid);
    sl_engine_close(plan.engine);
    sl_surfaces_reader_close(plan.reader);
    sl_arena_free(&arena);
    return code;
}
