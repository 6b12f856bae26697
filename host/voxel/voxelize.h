/* From a solid to the voxels of a grid. */
#ifndef SL_VOXEL_VOXELIZE_H
#define SL_VOXEL_VOXELIZE_H

#include "mesh/mesh.h"
#include "voxel/grid.h"

/* A solid on a grid. A zeroed one may be cleared. */
typedef struct {
    sl_fill fill;
    sl_mesh mesh;          /* in cells, from the window's corner */
    int first[3], size[3]; /* the window: the block of the grid that the solid may reach */
    double voxel_volume;   /* in the solid's units */
    double volume;         /* the stored one, in voxels */
    double outside;        /* the share of the solid that the grid cuts off */
    double sum;            /* of the voxels, once they are filled */
} sl_placed_solid;

sl_code sl_placed_solid_make(const sl_solid *solid, sl_worker *worker, const sl_voxel_grid *grid,
                             sl_fill fill, sl_placed_solid *placed, sl_error *error);

/* Is given the window's rows in order: size[0] voxels of the row (j, k) of the grid. */
typedef void sl_row_taker(void *context, const sl_placed_solid *placed, int j, int k,
                          const void *voxels);

sl_code sl_placed_solid_fill(sl_placed_solid *placed, sl_worker *worker, sl_row_taker *take,
                             void *context, sl_error *error);

/* Says how the voxels that were filled fall short of the solid, or "". */
void sl_placed_solid_judge(const sl_placed_solid *placed, sl_error *warning);

/* Frees the mesh, and keeps the rest. */
void sl_placed_solid_clear(sl_placed_solid *placed);

/* Where the window's part of the row (j, k) starts among the voxels of the grid. */
static inline size_t sl_placed_row(const sl_placed_solid *placed, const sl_voxel_grid *grid, int j,
                                   int k) {
    return ((size_t)k * grid->frame.size[1] + j) * grid->frame.size[0] + placed->first[0];
}

/* Fills the voxels into a file, as sl_solid_write_nifti() does. */
sl_code sl_placed_solid_write(sl_placed_solid *placed, sl_worker *worker, const sl_voxel_grid *grid,
                              const char *name, const char *path, bool replace, sl_error *error);

#endif
