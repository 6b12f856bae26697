#include "mesh/tessellate.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "mesh/caps.h"
#include "mesh/parts.h"
#include "mesh/pave.h"
#include "mesh/separate.h"
#include "mesh/slivers.h"
#include "mesh/swell.h"
#include "mesh/unpick.h"
#include "mesh/untangle.h"
#include "mesh/wall.h"
#include "solid/net.h"

/* Shares of the chord error by which edits may shift triangles: to remove slivers, in a default
 * mesh, in any other and where walls nearly touch; to meet the volume; and to undo crossings. */
static const double default_slack_share = 0.25;
static const double slack_share = 0.1;
static const double delicate_slack_share = 1.0 / 256;
static const double inflation_share = 0.1;
static const double unpicking_share = 2;

/* Shares of the volume: what the default may miss, and what draws a warning. */
static const double volume_target = 2e-3;
static const double notable_miss = 5e-3;

/* The least chord errors, in float32 steps, of a mesh in single precision and in double. */
static const double least_single_steps = 0.25;
static const double least_double_steps = 1e-6;

/* As shares of the chord error: the float32 step that does no harm, and how close vertices come. */
static const double harmless_step = 1.0 / 64;
static const double vertex_spacing = 1.0 / 1024;
/* Of the stack's size: beyond this float32 step, its shape is lost. */
static const double coarsest_step = 1.0 / 200;

enum {
    REFINEMENTS = 3,
    /* Edits are left to undo this many crossing triangles, and one more for so many of the mesh. */
    FEW_TANGLED = 200,
    TRIANGLES_A_TANGLED = 100
};

typedef struct {
    sl_capping capping;
    bool spliced; /* rims that run together are welded */
} closing;

/* In the order in which they are tried. */
static const closing closings[] = {{SL_CAPPING_NEAT, true},
                                   {SL_CAPPING_CAREFUL, true},
                                   {SL_CAPPING_CAREFUL, false},
                                   {SL_CAPPING_CRUDE, false}};

typedef struct {
    const sl_solid *solid;
    const sl_result *result;
    const sl_tessellation *options;
    double size;       /* of the stack */
    double resolution; /* of float32 at its largest coordinate */
    bool in_range;     /* of float32 */
    bool cone_crosses; /* in the last mesh */
    bool untangles;    /* triangles that cross are halved first */
    sl_delicate delicate;
    sl_skin skin;
    sl_arena arena;
    sl_error *error;
} job;

/* ---- Building ---- */

static bool is_capped(const job *j) {
    return sl_solid_is_capped(j->solid);
}

static bool keeps_volume(const job *j) {
    return j->options->chord_error == 0 && is_capped(j);
}

/* Where the fit has found that the surfaces cross, it has said so. No solver will take that mesh,
 * so its crossings and slivers are left. */
static bool may_cross(const job *j) {
    return j->result->causes & 1U << SL_CAUSE_CROSSING;
}

static sl_code build(job *j, double scale, closing way, sl_mesh *mesh) {
    sl_skin *skin = &j->skin;
    j->cone_crosses = false;
    sl_mesh_clear(mesh);
    sl_arena_reset(&j->arena);
    double steps = j->options->single ? least_single_steps : least_double_steps;
    const sl_fineness fineness = {j->options->chord_error, scale, steps * j->resolution};
    SL_TRY(sl_parts_set_up(skin, fineness, &j->arena));
    SL_TRY(sl_walls_add(skin, j->options->worker, is_capped(j) && way.spliced, &j->arena));
    mesh->chord_error = skin->coarsest * (skin->by_default ? 1 + SL_LOOSE_SHARE : 1);
    if (keeps_volume(j)) {
        double moved;
        SL_TRY(sl_skin_swell(skin, volume_target / 2, &j->arena, &moved));
        mesh->chord_error += moved;
    }
    j->delicate = (sl_delicate){0};
    if (!may_cross(j)) {
        SL_TRY(sl_skin_untangle(skin, !j->untangles, &j->arena, &j->delicate));
    }
    return is_capped(j) ? sl_caps_add(skin, way.capping, &j->arena, &j->cone_crosses) : SL_OK;
}

static sl_code build_closed(job *j, double scale, sl_mesh *mesh) {
    for (const closing *way = closings;; way++) {
        SL_TRY(build(j, scale, *way, mesh));
        sl_code code = is_capped(j) ? sl_mesh_check_closed(mesh, &j->arena, j->error) : SL_OK;
        bool faulty = code == SL_ERROR_INPUT || (code == SL_OK && j->cone_crosses);
        if (!faulty || way->capping == SL_CAPPING_CRUDE) {
            return code;
        }
    }
}

/* ---- Editing ---- */

static double slack_of(const job *j, const sl_triangle *own) {
    double share = j->skin.by_default ? default_slack_share : slack_share;
    for (int k = 0; k < 3; k++) {
        if (own->corners[k] < j->delicate.count && j->delicate.marks[own->corners[k]]) {
            share = delicate_slack_share;
        }
    }
    return share * (own->surface < 0 ? j->skin.coarsest : j->skin.parts[own->surface].chord_error);
}

static sl_code remove_slivers(job *j, sl_mesh *mesh) {
    int spare = 0;
    for (int t = 0; j->skin.by_default && t < mesh->triangle_count; t++) {
        spare += 2 * (mesh->triangles[t].surface < 0);
    }
    SL_TRY(sl_mesh_reserve(mesh, (size_t)spare, 2 * (size_t)spare, j->error));
    sl_editor editor;
    if (!sl_editor_open(&editor, mesh, is_capped(j), spare, &j->arena)) {
        return SL_FAIL_MEMORY(j->error);
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        editor.slacks[t] = slack_of(j, &mesh->triangles[t]);
    }
    sl_caps_pave(&editor, spare);
    if (!sl_slivers_remove(&editor, &j->arena)) {
        return SL_FAIL_MEMORY(j->error);
    }
    sl_editor_close(&editor);
    mesh->chord_error += j->skin.by_default ? default_slack_share * j->skin.coarsest : 0;
    sl_arena_reset(&j->arena);
    return SL_OK;
}

double sl_tessellation_miss(const sl_result *result, const sl_mesh *mesh) {
    return result->volume > 0 ? sl_mesh_volume(mesh, 0, mesh->vertices[0]) / result->volume - 1
                              : NAN;
}

/* Makes up for what the edits have cost. `*miss` gets the share of the volume that is still off. */
static sl_code meet_volume(job *j, sl_mesh *mesh, double *miss) {
    *miss = keeps_volume(j) ? sl_tessellation_miss(j->result, mesh) : 0;
    if (fabs(*miss) > volume_target / 2 && fabs(*miss) < 4 * volume_target) {
        double moved;
        if (!sl_mesh_inflate(mesh, -*miss * j->result->volume, inflation_share * j->skin.coarsest,
                             &j->arena, &moved)) {
            return SL_FAIL_MEMORY(j->error);
        }
        mesh->chord_error += moved;
        *miss = sl_tessellation_miss(j->result, mesh);
    }
    *miss = fabs(*miss);
    return SL_OK;
}

/* The miss in volume goes with the chord error. Where it does not, refining is of no use.
 * A round aims a quarter below the target, and is at most four times finer than the last. */
static sl_code build_to_volume(job *j, sl_mesh *mesh) {
    double scale = 1;
    double before = INFINITY;
    for (int round = 0;; round++) {
        SL_TRY(build_closed(j, scale, mesh));
        SL_TRY(may_cross(j) ? SL_OK : remove_slivers(j, mesh));
        double miss;
        SL_TRY(meet_volume(j, mesh, &miss));
        if (!(miss > volume_target) || miss > 0.9 * before || round == REFINEMENTS) {
            return SL_OK;
        }
        scale *= fmax(0.25, 0.75 * volume_target / miss);
        before = miss;
    }
}

static sl_code finish(job *j, sl_mesh *mesh) {
    bool fine_enough = j->in_range && j->resolution <= harmless_step * mesh->chord_error;
    mesh->single = j->options->single || (fine_enough && j->resolution <= j->skin.finest / 4);
    double spacing = fmax(mesh->single ? j->resolution : 0, vertex_spacing * mesh->chord_error);
    if (!sl_mesh_separate(mesh, spacing, &j->arena)) {
        return SL_FAIL_MEMORY(j->error);
    }
    mesh->rounded = mesh->single && !fine_enough;
    mesh->chord_error += mesh->rounded ? 3 * j->resolution : 0;
    return SL_OK;
}

/* The loops that a fit lets be go with its tolerance, however fine the mesh is. */
static sl_code unpick(job *j, sl_mesh *mesh) {
    double tolerance = j->solid->settings.options.tolerance;
    int few = FEW_TANGLED + mesh->triangle_count / TRIANGLES_A_TANGLED;
    const sl_unpicking options = {.normal = j->solid->topology.normal,
                                  .margin = j->skin.margin,
                                  .reach = unpicking_share * fmax(2 * j->skin.coarsest, tolerance),
                                  .most_tangled = j->untangles ? 2 * few : few,
                                  .closed = is_capped(j)};
    double shift;
    if (!sl_mesh_unpick(mesh, &options, &j->arena, &shift)) {
        return SL_FAIL_MEMORY(j->error);
    }
    mesh->chord_error += shift;
    return SL_OK;
}

static sl_code make(job *j, sl_mesh *mesh) {
    SL_TRY(build_to_volume(j, mesh));
    SL_TRY(finish(j, mesh));
    return may_cross(j) ? SL_OK : unpick(j, mesh);
}

/* Edits undo a few crossings quickest, but leave the surfaces. So halving comes first if the chord
 * error was asked for, and otherwise once edits have failed. */
static sl_code make_untangled(job *j, sl_mesh *mesh) {
    j->untangles = !j->skin.by_default && !may_cross(j);
    SL_TRY(make(j, mesh));
    if (j->untangles || !mesh->crosses) {
        return SL_OK;
    }
    j->untangles = true;
    return make(j, mesh);
}

static void warn(const job *j, sl_mesh *mesh) {
    char *text = mesh->warning;
    size_t size = sizeof mesh->warning;
    double miss = is_capped(j) ? sl_tessellation_miss(j->result, mesh) : 0;
    if (mesh->crude) {
        snprintf(text, size,
                 "a cap could not be triangulated; the mesh is closed there, but may cover a hole");
    } else if (mesh->rounded) {
        char volume[64] = "";
        if (fabs(miss) > 0) {
            snprintf(volume, sizeof volume, ", and the volume is %+.2g%% off", 100 * miss);
        }
        snprintf(text, size,
                 "STL's single precision raises the chord error to %.3g%s; the other formats keep "
                 "the precision",
                 mesh->chord_error, volume);
    } else if (mesh->crosses) {
        snprintf(text, size,
                 "the surfaces touch or cross near (%g, %g, %g), and so do their triangles",
                 mesh->crossing.x, mesh->crossing.y, mesh->crossing.z);
    } else if (fabs(miss) > notable_miss) {
        snprintf(text, size, "the mesh's volume is %+.2g%% off the stored one", 100 * miss);
    }
}

sl_code sl_tessellate(const sl_solid *solid, const sl_tessellation *options, sl_mesh *mesh,
                      sl_error *error) {
    const sl_result *result = &solid->result;
    *mesh = (sl_mesh){0};
    SL_TRY(sl_solid_check_shape(solid, error));
    sl_box box = sl_net_box(result->surfaces, result->surface_count);
    double largest = fmax(fmax(fmax(-box.low.x, box.high.x), fmax(-box.low.y, box.high.y)),
                          fmax(-box.low.z, box.high.z));
    job j = {.solid = solid,
             .result = result,
             .options = options,
             .size = sl_box_diagonal(box),
             .skin = {.solid = solid,
                      .by_default = options->chord_error == 0,
                      .mesh = mesh,
                      .error = error},
             .error = error};
    /* Distances to triangles take up to the sixth power of a length. */
    if (!(j.size > 1e-50 && j.size < 1e50)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "surfaces of size %g cannot be meshed", j.size);
    }
    j.in_range = largest < FLT_MAX / 2 && j.size > FLT_MIN / FLT_EPSILON;
    j.resolution = ldexp(FLT_EPSILON, ilogb(1.01 * largest));
    if (options->single && (!j.in_range || j.resolution > coarsest_step * j.size)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "single precision cannot hold a shape of size %g at %g from the origin; use "
                       "another format",
                       j.size, largest);
    }
    sl_code code = make_untangled(&j, mesh);
    sl_arena_free(&j.arena);
    free(j.skin.places);
    if (code == SL_OK) {
        warn(&j, mesh);
    } else {
        sl_mesh_clear(mesh);
    }
    return code;
}

sl_code sl_solid_mesh(const sl_solid *solid, double chord_error, bool single, sl_mesh **mesh,
                      sl_error *error) {
    *mesh = NULL;
    if (!(chord_error >= 0 && isfinite(chord_error))) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "the chord error is %g, but must be finite and at least 0", chord_error);
    }
    sl_mesh *made = malloc(sizeof *made);
    if (!made) {
        return SL_FAIL_MEMORY(error);
    }
    const sl_tessellation options = {.chord_error = chord_error, .single = single};
    sl_code code = sl_tessellate(solid, &options, made, error);
    if (code == SL_OK) {
        *mesh = made;
    } else {
        free(made);
    }
    return code;
}
