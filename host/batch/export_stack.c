#include "batch/export_stack.h"

#include "base/error.h"
#include "io/export/formats.h"
#include "io/export/step.h"
#include "io/file/output.h"
#include "mesh/tessellate.h"

const char *const sl_format_names[] = {"stl", "ply", "obj", "vtkhdf", "step", "csv", NULL};

/* Of the volume. */
static const double notable_miss = 5e-3;

/* Keeps the file if `code` is no failure. */
static sl_code conclude(sl_output *output, sl_code code, sl_error *error) {
    code = code == SL_OK ? sl_output_finish(output, error) : code;
    sl_output_close(output);
    return code;
}

static void judge_mesh(const sl_tessellation *asked, const sl_result *result, const sl_mesh *mesh,
                       sl_export_outcome *outcome) {
    snprintf(outcome->content, sizeof outcome->content, "%d triangles, chord error %.3g",
             mesh->triangle_count, mesh->chord_error);
    double miss = asked->capped && !asked->open ? sl_tessellation_miss(result, mesh) : 0;
    if (mesh->crude) {
        snprintf(outcome->caution, sizeof outcome->caution,
                 "a cap could not be triangulated; the mesh is closed there, but may cover a hole");
    } else if (mesh->rounded) {
        char volume[64] = "";
        if (fabs(miss) > 0) {
            snprintf(volume, sizeof volume, ", and the volume is %+.2g%% off", 100 * miss);
        }
        snprintf(outcome->caution, sizeof outcome->caution,
                 "STL's single precision raises the chord error to %.3g%s; the other formats keep "
                 "the precision",
                 mesh->chord_error, volume);
    } else if (fabs(miss) > notable_miss) {
        snprintf(outcome->caution, sizeof outcome->caution,
                 "the mesh's volume is %+.2g%% off the stored one", 100 * miss);
    }
}

sl_code sl_export_tessellate(const sl_export_settings *settings, sl_worker *worker,
                             const sl_result *result, sl_mesh *mesh, sl_export_outcome *outcome,
                             sl_error *error) {
    sl_tessellation options = {.worker = worker,
                               .chord_error = settings->chord_error,
                               .open = settings->open,
                               .capped = settings->capped,
                               .single = settings->format == SL_FORMAT_STL};
    SL_TRY(sl_tessellate(result, &options, mesh, error));
    judge_mesh(&options, result, mesh, outcome);
    return SL_OK;
}

sl_code sl_export_mesh(const sl_export_file *file, const sl_mesh *mesh, sl_error *error) {
    const sl_export_settings *settings = file->settings;
    sl_output output;
    SL_TRY(sl_output_open(file->path, settings->replace, &output, error));
    sl_mesh_label label = {file->name, settings->units};
    sl_code code = SL_OK;
    if (settings->format == SL_FORMAT_STL) {
        sl_stl_write(output.stream, mesh, label);
    } else if (settings->format == SL_FORMAT_PLY) {
        sl_ply_write(output.stream, mesh, label);
    } else if (settings->format == SL_FORMAT_OBJ) {
        sl_obj_write(output.stream, mesh, label);
    } else {
        code = sl_vtkhdf_write(output.stream, mesh, label, error);
    }
    return conclude(&output, code, error);
}

static void judge_brep(const sl_brep *brep, sl_export_outcome *outcome) {
    int solids = 0;
    int voids = 0;
    for (int w = 0; w < brep->wall_count; w++) {
        solids += brep->walls[w].solid == w;
        voids += brep->walls[w].solid != w && brep->walls[w].shell == w;
    }
    snprintf(outcome->content, sizeof outcome->content,
             brep->capped ? "%d solid%s, %d void%s" : "%d open shell%s", solids,
             solids == 1 ? "" : "s", voids, voids == 1 ? "" : "s");
    if (brep->tangled) {
        snprintf(outcome->caution, sizeof outcome->caution,
                 "the outline of a cap crosses itself or a hole, near (%g, %g, %g); a CAD system "
                 "may need to heal it",
                 brep->tangle.x, brep->tangle.y, brep->tangle.z);
    }
}

static sl_code write_brep(const sl_export_file *file, const sl_brep *brep, sl_arena *arena,
                          sl_error *error) {
    const sl_export_settings *settings = file->settings;
    sl_step_label label = {file->name, sl_step_unit_find(settings->units), settings->date};
    sl_output output;
    SL_TRY(sl_output_open(file->path, settings->replace, &output, error));
    return conclude(&output, sl_step_write(output.stream, brep, label, arena, error), error);
}

sl_code sl_export_step(const sl_export_file *file, const sl_result *result,
                       sl_export_outcome *outcome, sl_error *error) {
    sl_arena arena = {0};
    sl_brep brep;
    sl_code code =
        sl_brep_build(result, file->settings->open, file->settings->capped, &arena, &brep, error);
    if (code == SL_OK) {
        judge_brep(&brep, outcome);
        code = write_brep(file, &brep, &arena, error);
    }
    sl_arena_free(&arena);
    return code;
}
