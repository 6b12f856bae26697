/* What a grid is made of, and where it lies as a solid sees it. */
#ifndef SL_VOXEL_GRID_H
#define SL_VOXEL_GRID_H

#include "base/box.h"
#include "io/export/nifti.h"
#include "stackloft/voxels.h"

/* It may be copied by assignment. */
struct sl_voxel_grid {
    sl_voxel_frame frame; /* in LPS millimetres, with even planes */
    sl_axes axes;         /* that it was given in */
    sl_nifti_space space; /* what a header says of it */
};

/* Checks the frame. The caller frees the grid. */
sl_code sl_voxel_grid_of_frame(const sl_voxel_frame *frame, sl_axes axes, sl_voxel_grid **grid,
                               sl_error *error);

/* As sl_voxel_grid_around(), for solids of these settings within `box`. */
sl_code sl_voxel_grid_around_box(sl_box box, const sl_settings *settings, const double spacing[3],
                                 sl_voxel_grid **grid, sl_error *error);

/* The box that holds the solid; empty if it has no shape. */
sl_box sl_solid_box(const sl_solid *solid);

/* The axes that solids of these settings are taken to lie along, on a grid given in `otherwise`. */
sl_axes sl_space_axes(const sl_settings *settings, sl_axes otherwise);
/* Whether they name either. */
bool sl_space_states_axes(const sl_settings *settings);
/* The axes that they name, or "LPS" for what release 1.0 imported; else "". */
const char *sl_space_known_axes(const sl_settings *settings);
/* The length of their unit; 0 if they state none that is known. */
double sl_space_millimetres(const sl_settings *settings);

/* The grid in the coordinates of solids of these settings. */
sl_voxel_frame sl_voxel_grid_seen_by(const sl_voxel_grid *grid, const sl_settings *settings);

/* Negative if the steps are left-handed. */
static inline double sl_voxel_frame_volume(const sl_voxel_frame *frame) {
    return sl_vec_dot(sl_vec_cross(frame->steps[0], frame->steps[1]), frame->steps[2]);
}

#endif
