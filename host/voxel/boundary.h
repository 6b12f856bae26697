/* The mesh that stands for a solid when it is cut or turned into voxels. */
#ifndef SL_VOXEL_BOUNDARY_H
#define SL_VOXEL_BOUNDARY_H

#include "base/box.h"
#include "mesh/mesh.h"

/* Refuses a solid that has no shape, or no inside. */
sl_code sl_boundary_check_closed(const sl_solid *solid, sl_error *error);

/* An error that is small beside the tolerance that the solid was fitted with; 0 if it had none. */
double sl_boundary_slack(const sl_solid *solid);

typedef enum {
    SL_BOUNDARY_FOR_CURVES,   /* its triangles do not cross */
    SL_BOUNDARY_FOR_MASKS,    /* they may, where walls are nearer than the accuracy */
    SL_BOUNDARY_FOR_FRACTIONS /* likewise; and it has the stored volume, or comes no nearer */
} sl_boundary_use;

/* Fills a zeroed mesh, which the caller clears, within `accuracy` of the surfaces. */
sl_code sl_boundary_make(const sl_solid *solid, sl_worker *worker, double accuracy,
                         sl_boundary_use use, sl_mesh *mesh, sl_error *error);

sl_box sl_boundary_box(const sl_mesh *mesh);

/* A length far below the mesh's chord error, but above the rounding of its vertices. */
double sl_boundary_hair(const sl_mesh *mesh);

/* Planes and voxel centres often lie exactly on a flat face, where rounding would decide what is
 * inside. So the ends of the solid move out by a hair, and what lies on them is inside. */
sl_code sl_boundary_lift_ends(const sl_solid *solid, double hair, sl_mesh *mesh, sl_error *error);

/* For the other faces, a point is judged at this offset from itself. It is less than a hair, and
 * along no likely face. */
static inline sl_vec sl_boundary_nudge(double hair) {
    return (sl_vec){0.31 * hair, 0.19 * hair, 0.23 * hair};
}

#endif
