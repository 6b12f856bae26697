#include "voxel/voxelize.h"

#include <string.h>

#include "solid/solid.h"
#include "voxel/boundary.h"
#include "voxel/fill.h"

/* The mesh is true to the first share of a voxel's shortest side, or to the second where the fit's
 * own tolerance is larger still. */
static const double fine_share = 1.0 / 20;
static const double coarse_share = 1.0 / 10;
/* It is never finer than this share of the solid: a small, fine grid may lie in a large one. */
static const double finest_share = 2e-5;

/* A centre this share of a voxel beyond a cap is on it, since files round the places of slices. */
static const double on_cap_share = 0.01;

/* The share of the volume that may be lost without a warning. */
static const double notable_loss = 2e-3;

/* The map from a solid's coordinates to cells. */
typedef struct {
    sl_vec origin, rows[3];
} cell_map;

static cell_map cell_map_of(const sl_voxel_frame *frame) {
    cell_map map = {.origin = frame->origin};
    for (int axis = 0; axis < 3; axis++) {
        sl_vec across = sl_vec_cross(frame->steps[(axis + 1) % 3], frame->steps[(axis + 2) % 3]);
        map.rows[axis] = sl_vec_scale(across, 1 / sl_voxel_frame_volume(frame));
    }
    return map;
}

static sl_vec to_cells(const cell_map *map, sl_vec point) {
    sl_vec way = sl_vec_sub(point, map->origin);
    return (sl_vec){sl_vec_dot(way, map->rows[0]) + 0.5, sl_vec_dot(way, map->rows[1]) + 0.5,
                    sl_vec_dot(way, map->rows[2]) + 0.5};
}

static sl_box grid_box(const sl_voxel_frame *frame, double margin) {
    sl_box box = {.high = {frame->size[0], frame->size[1], frame->size[2]}};
    return sl_box_widen(box, margin, margin);
}

static bool may_meet(sl_box solid, const cell_map *map, const sl_voxel_frame *frame) {
    sl_box cells = SL_BOX_EMPTY;
    for (int which = 0; which < 8; which++) {
        sl_vec corner = {which & 1 ? solid.high.x : solid.low.x,
                         which & 2 ? solid.high.y : solid.low.y,
                         which & 4 ? solid.high.z : solid.low.z};
        cells = sl_box_add(cells, to_cells(map, corner));
    }
    sl_box grid = grid_box(frame, 0);
    return sl_box_meet(&cells, &grid);
}

static double shortest_side(const sl_voxel_frame *frame) {
    const sl_vec *steps = frame->steps;
    return fmin(fmin(sl_vec_length(steps[0]), sl_vec_length(steps[1])), sl_vec_length(steps[2]));
}

/* A mirror turns the triangles inside out, so they are turned back. */
static void move_to_cells(sl_mesh *mesh, const cell_map *map, bool mirrored) {
    for (int v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] = to_cells(map, mesh->vertices[v]);
    }
    for (int t = 0; mirrored && t < mesh->triangle_count; t++) {
        int *corners = mesh->triangles[t].corners;
        int second = corners[1];
        corners[1] = corners[2];
        corners[2] = second;
    }
}

/* A mask loses nothing unless the solid reaches where the next centres would be. */
static double share_outside(const sl_placed_solid *placed, sl_box box,
                            const sl_voxel_frame *frame) {
    sl_box safe = grid_box(frame, placed->fill == SL_FILL_MASK ? 0.5 : 0);
    if (sl_box_diagonal(sl_box_join(safe, box)) <= sl_box_diagonal(safe)) {
        return 0;
    }
    const sl_mesh *mesh = &placed->mesh;
    return 1 - sl_volume_within(mesh, frame->size) / sl_mesh_volume(mesh, 0, mesh->vertices[0]);
}

static void move_to_window(sl_placed_solid *placed, sl_box box, const sl_voxel_frame *frame) {
    double low[3], high[3];
    sl_vec_store(box.low, low);
    sl_vec_store(box.high, high);
    for (int axis = 0; axis < 3; axis++) {
        placed->first[axis] = (int)fmin(fmax(floor(low[axis]), 0), frame->size[axis]);
        int end = (int)fmin(fmax(ceil(high[axis]), 0), frame->size[axis]);
        placed->size[axis] = end - placed->first[axis];
    }
    sl_vec corner = {placed->first[0], placed->first[1], placed->first[2]};
    for (int v = 0; v < placed->mesh.vertex_count; v++) {
        placed->mesh.vertices[v] = sl_vec_sub(placed->mesh.vertices[v], corner);
    }
}

sl_code sl_placed_solid_make(const sl_solid *solid, sl_worker *worker, const sl_voxel_grid *grid,
                             sl_fill fill, sl_placed_solid *placed, sl_error *error) {
    *placed = (sl_placed_solid){.fill = fill, .outside = 1};
    if ((unsigned)fill > SL_FILL_FRACTION) {
        return SL_FAIL(error, SL_ERROR_ARGUMENT, "fill %d is not an sl_fill", (int)fill);
    }
    SL_TRY(sl_boundary_check_closed(solid, error));
    const sl_voxel_frame frame = sl_voxel_grid_seen_by(grid, &solid->settings);
    placed->voxel_volume = fabs(sl_voxel_frame_volume(&frame));
    placed->volume = solid->result.volume / placed->voxel_volume;
    cell_map map = cell_map_of(&frame);
    sl_box box = sl_solid_box(solid);
    if (!may_meet(box, &map, &frame)) {
        return SL_OK;
    }
    sl_mesh *mesh = &placed->mesh;
    double side = shortest_side(&frame);
    double accuracy = fmax(fine_share * side, fmin(coarse_share * side, sl_boundary_slack(solid)));
    accuracy = fmax(accuracy, finest_share * sl_box_diagonal(box));
    sl_boundary_use use = fill == SL_FILL_MASK ? SL_BOUNDARY_FOR_MASKS : SL_BOUNDARY_FOR_FRACTIONS;
    SL_TRY(sl_boundary_make(solid, worker, accuracy, use, mesh, error));
    if (fill == SL_FILL_MASK) {
        double hair = sl_boundary_hair(mesh);
        double lift = fmax(hair, fmin(on_cap_share * side, mesh->chord_error));
        SL_TRY(sl_boundary_lift_ends(solid, lift, mesh, error));
        map.origin = sl_vec_add(map.origin, sl_boundary_nudge(hair));
    }
    move_to_cells(mesh, &map, sl_voxel_frame_volume(&frame) < 0);
    sl_box cells = sl_boundary_box(mesh);
    placed->outside = share_outside(placed, cells, &frame);
    move_to_window(placed, cells, &frame);
    return SL_OK;
}

void sl_placed_solid_clear(sl_placed_solid *placed) {
    sl_mesh_clear(&placed->mesh);
}

/* ---- Filling ---- */

typedef struct {
    sl_placed_solid *placed;
    sl_row_taker *take;
    void *context;
} relay;

static double sum_of(const void *voxels, int count, sl_fill fill) {
    if (fill == SL_FILL_MASK) {
        int inside = 0;
        for (int i = 0; i < count; i++) {
            inside += ((const uint8_t *)voxels)[i];
        }
        return inside;
    }
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += ((const float *)voxels)[i];
    }
    return sum;
}

static void take_plane(void *context, int plane, const void *voxels) {
    const relay *to = context;
    sl_placed_solid *placed = to->placed;
    size_t row_bytes = sl_fill_bytes(placed->fill) * (size_t)placed->size[0];
    for (int j = 0; j < placed->size[1]; j++) {
        const char *row = (const char *)voxels + j * row_bytes;
        placed->sum += sum_of(row, placed->size[0], placed->fill);
        to->take(to->context, placed, placed->first[1] + j, placed->first[2] + plane, row);
    }
}

sl_code sl_placed_solid_fill(sl_placed_solid *placed, sl_worker *worker, sl_row_taker *take,
                             void *context, sl_error *error) {
    const int *size = placed->size;
    if (size[0] == 0 || size[1] == 0 || size[2] == 0) {
        return SL_OK;
    }
    relay to = {placed, take, context};
    const sl_filling filling = {
        &placed->mesh, {size[0], size[1], size[2]}, placed->fill, take_plane, &to};
    return sl_filling_run(&filling, worker, error);
}

void sl_placed_solid_judge(const sl_placed_solid *placed, sl_error *warning) {
    double miss = placed->sum / placed->volume - 1;
    if (placed->sum == 0 && placed->outside > 1 - notable_loss) {
        sl_error_set(warning, "it lies outside the grid, so no voxel is set; check that the image "
                              "is the right one, and the axes and units");
    } else if (placed->outside > notable_loss) {
        sl_error_set(warning, "%.3g%% of it lies outside the grid", 100 * placed->outside);
    } else if (placed->sum == 0) {
        sl_error_set(warning, "it is too small or too thin for the grid, so no voxel is set");
    } else if (placed->fill == SL_FILL_FRACTION && fabs(miss) > notable_loss) {
        sl_error_set(warning, "its fractions add up to %+.2g%% off the stored volume", 100 * miss);
    } else {
        sl_error_set(warning, "%s", "");
    }
}

/* ---- Into an array ---- */

typedef struct {
    const sl_voxel_grid *grid;
    char *voxels;
} array;

static void copy_row(void *context, const sl_placed_solid *placed, int j, int k, const void *row) {
    const array *to = context;
    size_t bytes = sl_fill_bytes(placed->fill);
    memcpy(to->voxels + bytes * sl_placed_row(placed, to->grid, j, k), row,
           bytes * (size_t)placed->size[0]);
}

/* Clears the placed solid, and returns `code`. */
static sl_code conclude(sl_placed_solid *placed, sl_code code, sl_error *warning) {
    sl_error_set(warning, "%s", "");
    if (code == SL_OK) {
        sl_placed_solid_judge(placed, warning);
    }
    sl_placed_solid_clear(placed);
    return code;
}

sl_code sl_solid_voxelize(const sl_solid *solid, sl_worker *worker, const sl_voxel_grid *grid,
                          sl_fill fill, void *voxels, sl_error *warning, sl_error *error) {
    sl_placed_solid placed;
    sl_code code = sl_placed_solid_make(solid, worker, grid, fill, &placed, error);
    if (code == SL_OK) {
        const int *size = grid->frame.size;
        memset(voxels, 0, sl_fill_bytes(fill) * size[0] * size[1] * size[2]);
        code = sl_placed_solid_fill(&placed, worker, copy_row, &(array){grid, voxels}, error);
    }
    return conclude(&placed, code, warning);
}

/* ---- Into a file ---- */

typedef struct {
    const sl_voxel_grid *grid;
    sl_nifti_writer writer;
} file;

static void write_row(void *context, const sl_placed_solid *placed, int j, int k, const void *row) {
    file *to = context;
    sl_nifti_writer_put(&to->writer, sl_placed_row(placed, to->grid, j, k), row,
                        (size_t)placed->size[0]);
}

sl_code sl_placed_solid_write(sl_placed_solid *placed, sl_worker *worker, const sl_voxel_grid *grid,
                              const char *name, const char *path, bool replace, sl_error *error) {
    const sl_nifti_content content = {.size = grid->frame.size,
                                      .space = &grid->space,
                                      .type = placed->fill == SL_FILL_FRACTION ? SL_VOXEL_FLOAT
                                                                               : SL_VOXEL_UINT8,
                                      .description = name ? name : ""};
    file to = {.grid = grid};
    sl_code code = sl_nifti_writer_open(path, replace, &content, &to.writer, error);
    if (code == SL_OK) {
        code = sl_placed_solid_fill(placed, worker, write_row, &to, error);
    }
    if (code == SL_OK) {
        code = sl_nifti_writer_finish(&to.writer, error);
    }
    sl_nifti_writer_close(&to.writer);
    return code;
}

sl_code sl_solid_write_nifti(const sl_solid *solid, sl_worker *worker, const sl_voxel_grid *grid,
                             sl_fill fill, const char *name, const char *path, bool replace,
                             sl_error *warning, sl_error *error) {
    sl_placed_solid placed;
    sl_code code = sl_placed_solid_make(solid, worker, grid, fill, &placed, error);
    if (code == SL_OK) {
        code = sl_placed_solid_write(&placed, worker, grid, name, path, replace, error);
    }
    return conclude(&placed, code, warning);
}
