#include "voxel/probe.h"

#include "base/error.h"
#include "kernels/voxels.h"
#include "solid/drawn_slice.h"
#include "solid/net.h"
#include "solid/solid.h"

/* The default accuracy is the least of these shares of the solid's size and thickness. */
static const double fine_share = 1.5e-4;
static const double fine_thickness_share = 1.0 / 70;
/* Data that are no truer raise it, up to these two. */
static const double coarse_share = 3e-3;
static const double coarse_thickness_share = 1.0 / 10;

enum {
    TRIANGLES_A_COLUMN = 8,
    MOST_COLUMNS_A_SIDE = 512
};

/* Volume over area is a thickness. It is NaN without caps, which fmin() passes over. */
static double default_accuracy(const sl_solid *solid) {
    const sl_result *result = &solid->result;
    double size = sl_box_diagonal(sl_net_box(result->surfaces, result->surface_count));
    double thickness = result->volume > 0 ? result->volume / result->area : NAN;
    double fine = fmin(fine_share * size, fine_thickness_share * thickness);
    double coarse = fmin(coarse_share * size, coarse_thickness_share * thickness);
    return fmax(fine, fmin(coarse, sl_boundary_slack(solid)));
}

/* Turned so that its largest coordinate is positive. */
static sl_vec upward(sl_vec normal) {
    double most = fmax(fmax(normal.x, normal.y), normal.z);
    double least = fmin(fmin(normal.x, normal.y), normal.z);
    return -least > most ? sl_vec_scale(normal, -1) : normal;
}

static sl_code prepare(sl_probe *probe, const sl_solid *solid, sl_worker *worker, double accuracy,
                       sl_error *error) {
    sl_mesh *mesh = &probe->mesh;
    probe->accuracy = accuracy > 0 ? accuracy : default_accuracy(solid);
    SL_TRY(sl_boundary_make(solid, worker, (1 - SL_THINNING_SHARE) * probe->accuracy,
                            SL_BOUNDARY_FOR_CURVES, mesh, error));
    /* A mesh is never so coarse that it loses its shape, nor finer than its numbers. */
    probe->accuracy = mesh->chord_error / (1 - SL_THINNING_SHARE);
    probe->hair = sl_boundary_hair(mesh);
    SL_TRY(sl_boundary_lift_ends(solid, probe->hair, mesh, error));
    probe->box = sl_boundary_box(mesh);
    sl_boundary_check_closed(solid, &probe->no_inside);
    probe->caps = sl_solid_is_capped(solid) ? solid->settings.options.caps : SL_CAPS_NONE;
    probe->normal = upward(solid->topology.normal);
    probe->drawn_slice = sl_solid_drawn_slice(solid, probe->normal);
    return SL_OK;
}

sl_code sl_probe_open(const sl_solid *solid, sl_worker *worker, double accuracy, sl_probe **probe,
                      sl_error *error) {
    *probe = NULL;
    if (!(accuracy >= 0 && isfinite(accuracy))) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT,
                       "the accuracy is %g, but must be finite and at least 0", accuracy);
    }
    SL_TRY(sl_solid_check_shape(solid, error));
    sl_probe *made = calloc(1, sizeof *made);
    sl_code code = made ? prepare(made, solid, worker, accuracy, error) : SL_FAIL_MEMORY(error);
    if (code == SL_OK) {
        *probe = made;
    } else {
        sl_probe_close(made);
    }
    return code;
}

void sl_probe_close(sl_probe *probe) {
    if (probe) {
        sl_mesh_clear(&probe->mesh);
        sl_arena_free(&probe->arena);
        free(probe);
    }
}

double sl_probe_accuracy(const sl_probe *probe) {
    return probe->accuracy;
}

/* ---- Points ---- */

static sl_vec to_cells(const sl_probe *probe, sl_vec point) {
    sl_vec way = sl_vec_scale(sl_vec_sub(point, probe->box.low), probe->side);
    sl_vec extent = sl_vec_sub(probe->box.high, probe->box.low);
    return (sl_vec){way.x / (extent.x + probe->hair), 0, way.z / (extent.z + probe->hair)};
}

static bool sort_into_columns(sl_probe *probe, sl_arena *scratch) {
    const sl_mesh *mesh = &probe->mesh;
    double side = ceil(sqrt((double)mesh->triangle_count / TRIANGLES_A_COLUMN));
    probe->side = (int)fmin(side, MOST_COLUMNS_A_SIDE);
    sl_layer_columns *made = SL_NEW(&probe->arena, sl_layer_columns, probe->side);
    sl_vec *cells = SL_NEW(scratch, sl_vec, mesh->vertex_count);
    if (!made || !cells) {
        return false;
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        cells[v] = to_cells(probe, mesh->vertices[v]);
    }
    sl_layers layers;
    if (!sl_layers_open(&layers, mesh, cells, probe->side, true, scratch)) {
        return false;
    }
    for (int k = 0; k < probe->side; k++) {
        sl_layers_advance(&layers);
        if (!sl_layer_columns_make(&layers, probe->side, &probe->arena, &made[k])) {
            return false;
        }
    }
    probe->layers = made;
    return true;
}

/* Whether a line along y has entered more often than it has left, by the time it gets there. */
static bool holds(const sl_probe *probe, sl_vec point) {
    if (!sl_box_meet(&probe->box, &(sl_box){point, point})) {
        return false;
    }
    sl_vec cell = to_cells(probe, point);
    const sl_layer_columns *layer = &probe->layers[SL_MIN((int)cell.z, probe->side - 1)];
    int column = SL_MIN((int)cell.x, probe->side - 1);
    int winding = 0;
    for (int entry = layer->starts[column]; entry < layer->starts[column + 1]; entry++) {
        double corners[9];
        sl_triangle_store(&probe->mesh, layer->members[layer->entries[entry]], corners);
        double y = 0;
        int way = sl_triangle_pierce(corners, point.x, point.z, &y);
        if (y < point.y) {
            winding += way;
        }
    }
    return winding > 0;
}

sl_code sl_probe_contains(sl_probe *probe, const double *points, size_t count, bool *inside,
                          sl_error *error) {
    if (probe->no_inside.text[0]) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s", probe->no_inside.text);
    }
    if (!probe->layers) {
        sl_arena scratch = {0};
        bool sorted = sort_into_columns(probe, &scratch);
        sl_arena_free(&scratch);
        if (!sorted) {
            sl_arena_free(&probe->arena);
            return SL_FAIL_MEMORY(error);
        }
    }
    sl_vec nudge = sl_boundary_nudge(probe->hair);
    for (size_t p = 0; p < count; p++) {
        inside[p] = holds(probe, sl_vec_add(sl_vec_load(points + 3 * p), nudge));
    }
    return SL_OK;
}
