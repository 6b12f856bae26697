/* Solids as voxels: masks, the share of each voxel that is inside, and label maps.
 *
 * A grid lies in the patient, in millimetres. A solid is put there by the units and axes of its
 * settings. Without units it is in millimetres. Without axes it lies along those that the grid was
 * given in. What release 1.0 imported has no axes either, and is taken to be in LPS.
 *
 * Every array here has i running fastest, as NIfTI has it: in C it is [size[2]][size[1]][size[0]].
 * A `worker` lends its device, and may be NULL for the CPU; the voxels are the same. A `warning`,
 * unless it is NULL, gets one line on how the result falls short of what was asked, or "". */
#ifndef STACKLOFT_VOXELS_H
#define STACKLOFT_VOXELS_H

#include "import.h"
#include "solid.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* ---- Grids ---- */

/* A grid never changes, so threads may share it. */
typedef struct sl_voxel_grid sl_voxel_grid;

/* `affine` is the first three rows of the 4 x 4 matrix that takes (i, j, k, 1) to a voxel's centre,
 * along `axes`. nibabel's affines are along SL_AXES_RAS. */
sl_code sl_voxel_grid_create(const size_t size[3], const double affine[12], sl_axes axes,
                             sl_voxel_grid **grid, sl_error *error);

/* The grid of an image, or of a folder of DICOM slices, whose voxels are not read. It is given in
 * RAS for NIfTI and FreeSurfer, and in LPS for the other formats. */
sl_code sl_voxel_grid_read(const char *path, sl_voxel_grid **grid, sl_error *warning,
                           sl_error *error);

/* A grid along the solids' x, y and z that holds them all, with a margin. `spacing` is in their
 * units, and the faces of the voxels lie at its multiples. Failed solids are passed over. It is
 * given in the solids' axes, or in RAS if they have none. */
sl_code sl_voxel_grid_around(const sl_solid *const *solids, size_t count, const double spacing[3],
                             sl_voxel_grid **grid, sl_error *error);
void sl_voxel_grid_free(sl_voxel_grid *grid);

void sl_voxel_grid_size(const sl_voxel_grid *grid, size_t size[3]);
/* Those that it was given in. */
sl_axes sl_voxel_grid_axes(const sl_voxel_grid *grid);
/* As sl_voxel_grid_create() takes it. */
void sl_voxel_grid_affine(const sl_voxel_grid *grid, sl_axes axes, double affine[12]);

/* ---- One solid ---- */

typedef enum {
    SL_FILL_MASK,    /* uint8_t: 1 where the voxel's centre is inside or on a cap, else 0 */
    SL_FILL_FRACTION /* float: the share of the voxel that is inside */
} sl_fill;

/* Sets every voxel of the grid in `voxels`. A solid that failed or has no caps is refused with
 * SL_ERROR_INPUT. One that leaves the grid is cut off, with a warning. */
sl_code sl_solid_voxelize(const sl_solid *solid, sl_worker *worker, const sl_voxel_grid *grid,
                          sl_fill fill, void *voxels, sl_error *warning, sl_error *error);

/* The same into a NIfTI file, a plane at a time, gzipped if `path` ends in ".gz". It is written as
 * sl_mesh_write() writes. `name` may be NULL. */
sl_code sl_solid_write_nifti(const sl_solid *solid, sl_worker *worker, const sl_voxel_grid *grid,
                             sl_fill fill, const char *name, const char *path, bool replace,
                             sl_error *warning, sl_error *error);

/* ---- Many solids in one array ---- */

typedef struct sl_label_map sl_label_map;

/* Labels for `count` stacks, up to 65,535. A name that an importer gave a label, such as
 * "liver (label 5)", keeps that number unless an earlier one has it. The other stacks get the least
 * free numbers from 1, in order. */
sl_code sl_labels_choose(const char *const *names, size_t count, uint16_t *labels, sl_error *error);

/* All background. The grid is copied. */
sl_code sl_label_map_create(const sl_voxel_grid *grid, sl_label_map **map, sl_error *error);
void sl_label_map_free(sl_label_map *map);

/* Gives the solid's mask a label from 1 up that the map does not have yet. A voxel in several
 * solids goes to the one of least volume, so that an organ shows within the body. `name` may be
 * NULL. After a failure the map is as it was. */
sl_code sl_label_map_add(sl_label_map *map, const sl_solid *solid, sl_worker *worker,
                         uint16_t label, const char *name, sl_error *warning, sl_error *error);

/* They belong to the map. */
const uint16_t *sl_label_map_voxels(const sl_label_map *map);

/* As sl_solid_write_nifti(), with the names in a table that an importer reads back. */
sl_code sl_label_map_write_nifti(const sl_label_map *map, const char *path, bool replace,
                                 sl_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
