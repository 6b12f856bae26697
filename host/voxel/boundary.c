#include "voxel/boundary.h"

#include <float.h>
#include <stdlib.h>

#include "base/error.h"
#include "mesh/tessellate.h"
#include "solid/solid.h"

/* The share of its volume that a mesh may miss. Fractions are promised to 0.2%. */
static const double volume_target = 1.8e-3;
/* Of the accuracy: the tolerance whose default mesh keeps to it, once that has been edited. */
static const double tolerance_share = 0.55;
/* Of the fit's tolerance. */
static const double slack_share = 0.2;
/* Of the chord error. The mesher parts vertices by 1/1024 of it. */
static const double hair_share = 1.0 / 256;

enum {
    REFINEMENTS = 3
};

sl_code sl_boundary_check_closed(const sl_solid *solid, sl_error *error) {
    SL_TRY(sl_solid_check_shape(solid, error));
    if (solid->settings.options.open) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its sections are open curves, so it has no inside");
    }
    if (!sl_solid_is_capped(solid)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "it was fitted without caps, so it has no inside; fit it with flat caps");
    }
    return SL_OK;
}

double sl_boundary_slack(const sl_solid *solid) {
    const sl_options *fit = &solid->settings.options;
    return slack_share * fmax(fit->tolerance, fit->approximate);
}

static sl_code remake(const sl_solid *solid, sl_worker *worker, double chord_error, sl_mesh *mesh,
                      sl_error *error) {
    const sl_tessellation options = {.worker = worker, .chord_error = chord_error};
    sl_mesh_clear(mesh);
    return sl_tessellate(solid, &options, mesh, error);
}

/* The miss goes with the chord error, unless the stored volume is of surfaces that cross. */
static sl_code refine(const sl_solid *solid, sl_worker *worker, sl_mesh *mesh, sl_error *error) {
    double before = INFINITY;
    for (int round = 0; round < REFINEMENTS; round++) {
        double miss = fabs(sl_tessellation_miss(&solid->result, mesh));
        if (!(miss > volume_target) || (round > 1 && miss > 0.9 * before)) {
            break;
        }
        double factor = fmax(0.2, 0.6 * volume_target / miss);
        SL_TRY(remake(solid, worker, factor * mesh->chord_error, mesh, error));
        before = miss;
    }
    return SL_OK;
}

sl_code sl_boundary_make(const sl_solid *solid, sl_worker *worker, double accuracy,
                         sl_boundary_use use, sl_mesh *mesh, sl_error *error) {
    /* A default mesh straddles the surfaces, so it keeps the volume with few triangles. Its chord
     * error follows the tolerance of the fit, but only down to some share of the solid's size. */
    sl_solid asked = *solid;
    asked.settings.options.tolerance = tolerance_share * accuracy;
    asked.settings.options.approximate = SL_OFF;
    /* Parting triangles can take most of the time, and does nothing for a sum over them. The mesher
     * leaves it out for surfaces that are known to cross. */
    if (use != SL_BOUNDARY_FOR_CURVES) {
        asked.result.causes |= 1U << SL_CAUSE_CROSSING;
    }
    SL_TRY(remake(&asked, worker, 0, mesh, error));
    if (mesh->chord_error > accuracy) {
        SL_TRY(remake(&asked, worker, accuracy, mesh, error));
    }
    return use == SL_BOUNDARY_FOR_FRACTIONS ? refine(&asked, worker, mesh, error) : SL_OK;
}

sl_box sl_boundary_box(const sl_mesh *mesh) {
    sl_box box = SL_BOX_EMPTY;
    for (int v = 0; v < mesh->vertex_count; v++) {
        box = sl_box_add(box, mesh->vertices[v]);
    }
    return box;
}

double sl_boundary_hair(const sl_mesh *mesh) {
    sl_box box = sl_boundary_box(mesh);
    double farthest = fmax(sl_vec_length(box.low), sl_vec_length(box.high));
    double rounding = mesh->single ? 2 * FLT_EPSILON : 16 * DBL_EPSILON;
    return hair_share * mesh->chord_error + rounding * farthest;
}

static sl_code lift_caps(double hair, sl_mesh *mesh, sl_error *error) {
    sl_vec *normals = calloc((size_t)mesh->vertex_count, sizeof *normals);
    if (!normals) {
        return SL_FAIL_MEMORY(error);
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        for (int corner = 0; mesh->triangles[t].surface < 0 && corner < 3; corner++) {
            sl_vec *normal = &normals[mesh->triangles[t].corners[corner]];
            *normal = sl_vec_add(*normal, sl_mesh_normal(mesh, t));
        }
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] = sl_vec_step(mesh->vertices[v], sl_vec_unit(normals[v]), hair);
    }
    free(normals);
    return SL_OK;
}

/* Without caps, the ends are the lowest and the highest slice. */
static void lift_rims(sl_vec normal, double hair, sl_mesh *mesh) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int v = 0; v < mesh->vertex_count; v++) {
        low = fmin(low, sl_vec_dot(mesh->vertices[v], normal));
        high = fmax(high, sl_vec_dot(mesh->vertices[v], normal));
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        double height = sl_vec_dot(mesh->vertices[v], normal);
        if (height < low + hair) {
            mesh->vertices[v] = sl_vec_step(mesh->vertices[v], normal, low - hair - height);
        } else if (height > high - hair) {
            mesh->vertices[v] = sl_vec_step(mesh->vertices[v], normal, high + hair - height);
        }
    }
}

sl_code sl_boundary_lift_ends(const sl_solid *solid, double hair, sl_mesh *mesh, sl_error *error) {
    if (sl_solid_is_capped(solid)) {
        return lift_caps(hair, mesh, error);
    }
    lift_rims(solid->topology.normal, hair, mesh);
    return SL_OK;
}
