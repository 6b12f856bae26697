/* The exporters of meshes and of STEP. */
#include <sys/stat.h>

#include "batch/exporter.h"
#include "io/export/files.h"
#include "mesh/tessellate.h"

static sl_code make_mesh(const sl_export_plan *plan, sl_worker *worker, sl_export_item *item,
                         sl_error *error) {
    const sl_tessellation options = {.worker = worker,
                                     .chord_error = plan->request->chord_error,
                                     .single = plan->request->format == SL_FORMAT_STL};
    SL_TRY(sl_tessellate(item->solid, &options, &item->mesh, error));
    snprintf(item->content, sizeof item->content, "%d triangles, chord error %.3g",
             item->mesh.triangle_count, item->mesh.chord_error);
    sl_error_set(&item->caution, "%s", item->mesh.warning);
    return SL_OK;
}

static sl_code write_mesh(const sl_export_plan *plan, sl_export_item *item, sl_error *error) {
    char room[PATH_MAX + 1];
    sl_code code =
        sl_mesh_write(&item->mesh, (sl_mesh_format)plan->request->format,
                      sl_export_name(plan, item->stack), plan->settings.units,
                      sl_export_path(plan, item->stack, room), plan->request->replace, error);
    sl_mesh_clear(&item->mesh);
    return code;
}

static sl_code make_mesh_file(const sl_export_plan *plan, sl_worker *worker, sl_export_item *item,
                              sl_error *error) {
    SL_TRY(make_mesh(plan, worker, item, error));
    return write_mesh(plan, item, error);
}

static sl_code keep_mesh(sl_export_plan *plan, sl_export_item *item, sl_error *error) {
    return write_mesh(plan, item, error);
}

const sl_exporter sl_exporter_stl = {"stl", .uses_device = true, .make = make_mesh_file};
const sl_exporter sl_exporter_ply = {"ply", .uses_device = true, .make = make_mesh_file};
const sl_exporter sl_exporter_obj = {"obj", .uses_device = true, .make = make_mesh_file};
const sl_exporter sl_exporter_vtkhdf = {"vtkhdf", .uses_device = true, .make = make_mesh,
                                        .keep = keep_mesh};

/* The files are dated as the input is, so that exporting it again gives the same bytes. */
static sl_code prepare_step(sl_export_plan *plan, sl_error *error) {
    const char *input = plan->request->input;
    sl_settings *settings = &plan->settings;
    struct stat status;
    plan->date = stat(input, &status) == 0 ? status.st_mtime : 0;
    if (!settings->units[0]) {
        sl_export_say(plan->request, true,
                      "%s states no units, so mm is assumed; --units gives others", input);
        snprintf(settings->units, sizeof settings->units, "mm");
    }
    if (sl_step_unit_find(settings->units) < 0) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: its units '%s' are none of mm, cm, m, um and inch; --units says which "
                       "to write",
                       input, settings->units);
    }
    return SL_OK;
}

static sl_code make_step(const sl_export_plan *plan, sl_worker *worker, sl_export_item *item,
                         sl_error *error) {
    (void)worker;
    const sl_step_label label = {sl_export_name(plan, item->stack),
                                 sl_step_unit_find(plan->settings.units), plan->date};
    char room[PATH_MAX + 1];
    sl_step_summary summary;
    SL_TRY(sl_step_save(item->solid, label, sl_export_path(plan, item->stack, room),
                        plan->request->replace, &summary, error));
    snprintf(item->content, sizeof item->content,
             sl_solid_is_capped(item->solid) ? "%d solid%s, %d void%s" : "%d open shell%s",
             summary.bodies, summary.bodies == 1 ? "" : "s", summary.voids,
             summary.voids == 1 ? "" : "s");
    item->caution = summary.warning;
    return SL_OK;
}

const sl_exporter sl_exporter_step = {"step", .prepare = prepare_step, .make = make_step};
