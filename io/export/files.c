#include "io/export/files.h"

#include "base/error.h"
#include "io/export/formats.h"
#include "io/file/output.h"

/* Keeps the file if `code` is no failure. */
static sl_code conclude(sl_output *output, sl_code code, sl_error *error) {
    code = code == SL_OK ? sl_output_finish(output, error) : code;
    sl_output_close(output);
    return code;
}

sl_code sl_mesh_write(const sl_mesh *mesh, sl_mesh_format format, const char *name,
                      const char *units, const char *path, bool replace, sl_error *error) {
    if ((unsigned)format > SL_MESH_VTKHDF) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s: there is no mesh format %d", path,
                       (int)format);
    }
    if (format == SL_MESH_STL && !mesh->single) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "%s: STL needs a mesh in single precision", path);
    }
    sl_output output;
    SL_TRY(sl_output_open(path, replace, &output, error));
    sl_mesh_label label = {name ? name : "", units ? units : ""};
    sl_code code = SL_OK;
    if (format == SL_MESH_STL) {
        sl_stl_write(output.stream, mesh, label);
    } else if (format == SL_MESH_PLY) {
        sl_ply_write(output.stream, mesh, label);
    } else if (format == SL_MESH_OBJ) {
        sl_obj_write(output.stream, mesh, label);
    } else {
        code = sl_vtkhdf_write(output.stream, mesh, label, error);
    }
    return conclude(&output, code, error);
}

static void summarise(const sl_brep *brep, sl_step_summary *summary) {
    for (int w = 0; w < brep->wall_count; w++) {
        summary->bodies += brep->walls[w].body == w;
        summary->voids += brep->walls[w].body != w && brep->walls[w].shell == w;
    }
    if (brep->tangled) {
        sl_error_set(&summary->warning,
                     "the outline of a cap crosses itself or a hole, near (%g, %g, %g); a CAD "
                     "system may need to heal it",
                     brep->tangle.x, brep->tangle.y, brep->tangle.z);
    } else if (brep->parted) {
        sl_error_set(&summary->warning,
                     "the ends that meet near (%g, %g, %g) lie in no plane, so their tubes are "
                     "separate solids",
                     brep->parting.x, brep->parting.y, brep->parting.z);
    }
}

sl_code sl_step_save(const sl_solid *solid, sl_step_label label, const char *path, bool replace,
                     sl_step_summary *summary, sl_error *error) {
    *summary = (sl_step_summary){0};
    sl_arena arena = {0};
    sl_output output;
    sl_brep brep;
    sl_code code = sl_brep_build(solid, &arena, &brep, error);
    if (code == SL_OK) {
        summarise(&brep, summary);
        code = sl_output_open(path, replace, &output, error);
    }
    if (code == SL_OK) {
        code = conclude(&output, sl_step_write(output.stream, &brep, label, &arena, error), error);
    }
    sl_arena_free(&arena);
    return code;
}

sl_code sl_solid_write_step(const sl_solid *solid, const char *name, const char *units,
                            const char *path, bool replace, sl_error *warning, sl_error *error) {
    if (!units || !*units) {
        units = solid->settings.units[0] ? solid->settings.units : "mm";
    }
    const sl_step_label label = {name ? name : "", sl_step_unit_find(units), time(NULL)};
    sl_step_summary summary = {0};
    sl_code code =
        label.unit >= 0
            ? sl_step_save(solid, label, path, replace, &summary, error)
            : SL_FAIL(error, SL_ERROR_ARGUMENT,
                      "%s: the units '%.64s' are none of mm, cm, m, um and inch", path, units);
    if (warning) {
        *warning = summary.warning;
    }
    return code;
}
