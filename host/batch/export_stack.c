#include "batch/export_stack.h"

#include "base/error.h"
#include "io/export/files.h"
#include "mesh/tessellate.h"

const char *const sl_format_names[] = {"stl", "ply", "obj", "vtkhdf", "step", "csv", NULL};

sl_code sl_export_tessellate(const sl_export_settings *settings, sl_worker *worker,
                             const sl_solid *solid, sl_mesh *mesh, sl_export_outcome *outcome,
                             sl_error *error) {
    const sl_tessellation options = {.worker = worker,
                                     .chord_error = settings->chord_error,
                                     .single = settings->format == SL_FORMAT_STL};
    SL_TRY(sl_tessellate(solid, &options, mesh, error));
    snprintf(outcome->content, sizeof outcome->content, "%d triangles, chord error %.3g",
             mesh->triangle_count, mesh->chord_error);
    sl_error_set(&outcome->caution, "%s", mesh->warning);
    return SL_OK;
}

sl_code sl_export_mesh(const sl_export_file *file, const sl_mesh *mesh, sl_error *error) {
    const sl_export_settings *settings = file->settings;
    return sl_mesh_write(mesh, (sl_mesh_format)settings->format, file->name, settings->units,
                         file->path, settings->replace, error);
}

sl_code sl_export_step(const sl_export_file *file, const sl_solid *solid,
                       sl_export_outcome *outcome, sl_error *error) {
    const sl_export_settings *settings = file->settings;
    const sl_step_label label = {file->name, sl_step_unit_find(settings->units), settings->date};
    sl_step_summary summary;
    SL_TRY(sl_step_save(solid, label, file->path, settings->replace, &summary, error));
    snprintf(outcome->content, sizeof outcome->content,
             sl_solid_is_capped(solid) ? "%d solid%s, %d void%s" : "%d open shell%s",
             summary.bodies, summary.bodies == 1 ? "" : "s", summary.voids,
             summary.voids == 1 ? "" : "s");
    outcome->caution = summary.warning;
    return SL_OK;
}
