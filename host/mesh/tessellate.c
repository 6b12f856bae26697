#include "mesh/tessellate.h"

#include <float.h>

#include "base/error.h"
#include "mesh/caps.h"
#include "mesh/separate.h"
#include "mesh/wall.h"
#include "solid/net.h"

/* Chord errors as shares of a surface's own diagonal: the default, its least, and the most used. */
static const double usual_share = 5e-4;
static const double least_share = 1e-6;
static const double largest_share = 2e-2;
static const double thickness_share = 1.0 / 40; /* bounds the default too */
static const double volume_target = 2e-3;

/* The least chord errors, in float32 steps, of a mesh in single precision and in double. */
static const double least_single_steps = 0.25;
static const double least_double_steps = 1e-6;

/* As shares of the chord error: the float32 step that does no harm, and how close vertices come. */
static const double harmless_step = 1.0 / 64;
static const double vertex_spacing = 1.0 / 256;
/* Of the stack's size: beyond this float32 step, its shape is lost. */
static const double coarsest_step = 1.0 / 200;

enum {
    REFINEMENTS = 3
};

typedef struct {
    const sl_result *result;
    const sl_tessellation *options;
    double size;       /* of the stack */
    double resolution; /* of float32 at its largest coordinate */
    bool in_range;     /* of float32 */
    double finest;     /* the least chord error of any surface */
    sl_arena arena;
    sl_error *error;
} job;

/* `scale` tightens the default. */
static double chord_error_of(const job *j, const sl_surface *surface, double scale) {
    double size = sl_box_diagonal(sl_net_box(surface, 1));
    double chord_error = fmin(j->options->chord_error, largest_share * size);
    if (chord_error == 0) {
        /* Volume over area is a thickness, which is what matters in a long or flat shape. */
        double thickness = j->result->volume / j->result->area;
        chord_error =
            fmin(usual_share * size, thickness > 0 ? thickness_share * thickness : INFINITY);
        chord_error = fmax(scale * chord_error, least_share * size);
    }
    return fmax(chord_error,
                j->resolution * (j->options->single ? least_single_steps : least_double_steps));
}

static bool is_capped(const job *j) {
    return j->options->capped && !j->options->open;
}

static sl_code build(job *j, double scale, sl_capping way, sl_mesh *mesh) {
    sl_mesh_free(mesh);
    sl_arena_reset(&j->arena);
    int count = (int)j->result->surface_count;
    sl_rim *rims = SL_NEW(&j->arena, sl_rim, 2 * count);
    if (!rims) {
        return SL_FAIL_MEMORY(j->error);
    }
    j->finest = INFINITY;
    for (int s = 0; s < count; s++) {
        const sl_surface *surface = &j->result->surfaces[s];
        sl_wall_options options = {j->options->worker, chord_error_of(j, surface, scale),
                                   j->options->open, s};
        sl_wall wall;
        SL_TRY(sl_wall_add(surface, &options, &j->arena, mesh, &wall, j->error));
        rims[2 * s] = wall.rims[0];
        rims[2 * s + 1] = wall.rims[1];
        mesh->chord_error = fmax(mesh->chord_error, options.chord_error);
        j->finest = fmin(j->finest, options.chord_error);
    }
    return is_capped(j) ? sl_caps_add(rims, 2 * count, j->size, way, &j->arena, mesh, j->error)
                        : SL_OK;
}

static sl_code build_closed(job *j, double scale, sl_mesh *mesh) {
    for (sl_capping way = SL_CAPPING_NEAT;; way++) {
        SL_TRY(build(j, scale, way, mesh));
        sl_code code = is_capped(j) ? sl_mesh_check_closed(mesh, &j->arena, j->error) : SL_OK;
        if (code != SL_ERROR_INPUT || way == SL_CAPPING_CRUDE) {
            return code;
        }
    }
}

double sl_tessellation_miss(const sl_result *result, const sl_mesh *mesh) {
    return result->volume > 0 ? sl_mesh_volume(mesh, 0, mesh->vertices[0]) / result->volume - 1
                              : NAN;
}

/* The miss in volume goes with the chord error. Where it does not, refining is of no use.
 * A round aims a quarter below the target, and is at most four times finer than the last. */
static sl_code build_to_volume(job *j, sl_mesh *mesh) {
    bool automatic = j->options->chord_error == 0 && is_capped(j);
    double scale = 1;
    double before = INFINITY;
    for (int round = 0;; round++) {
        SL_TRY(build_closed(j, scale, mesh));
        double miss = automatic ? fabs(sl_tessellation_miss(j->result, mesh)) : 0;
        if (!(miss > volume_target) || miss > 0.9 * before || round == REFINEMENTS) {
            return SL_OK;
        }
        scale *= fmax(0.25, 0.75 * volume_target / miss);
        before = miss;
    }
}

static sl_code finish(job *j, sl_mesh *mesh) {
    bool fine_enough = j->in_range && j->resolution <= harmless_step * mesh->chord_error;
    mesh->single = j->options->single || (fine_enough && j->resolution <= j->finest / 4);
    double spacing = fmax(mesh->single ? j->resolution : 0, vertex_spacing * mesh->chord_error);
    if (!sl_mesh_separate(mesh, spacing, &j->arena)) {
        return SL_FAIL_MEMORY(j->error);
    }
    mesh->rounded = mesh->single && !fine_enough;
    mesh->chord_error += mesh->rounded ? 3 * j->resolution : 0;
    return SL_OK;
}

sl_code sl_tessellate(const sl_result *result, const sl_tessellation *options, sl_mesh *mesh,
                      sl_error *error) {
    *mesh = (sl_mesh){0};
    sl_box box = sl_net_box(result->surfaces, result->surface_count);
    double largest = fmax(fmax(fmax(-box.low.x, box.high.x), fmax(-box.low.y, box.high.y)),
                          fmax(-box.low.z, box.high.z));
    job j = {.result = result, .options = options, .size = sl_box_diagonal(box), .error = error};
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
    sl_code code = build_to_volume(&j, mesh);
    code = code == SL_OK ? finish(&j, mesh) : code;
    sl_arena_free(&j.arena);
    if (code != SL_OK) {
        sl_mesh_free(mesh);
    }
    return code;
}
