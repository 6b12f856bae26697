/* Giving a coarse mesh the volume of its solid.
 *
 * Triangles between points of a surface cut off its bulges. Moving each vertex by the mean gap of
 * its triangles makes them straddle the surface instead. */
#ifndef SL_MESH_SWELL_H
#define SL_MESH_SWELL_H

#include "mesh/skin.h"

/* The most that a vertex moves, as a share of its surface's chord error. */
#define SL_SWELL_SHARE 0.35

/* Moves the vertices of an oriented skin, unless it is within the share `enough` of the solid's
 * volume already. Rims stay in their planes. `*moved` is the longest move. */
sl_code sl_skin_swell(sl_skin *skin, double enough, sl_arena *arena, double *moved);

/* Adds a slight `gain` to the volume of a closed mesh, by moving the vertices of its walls equally
 * far outwards. Caps stay in their planes. `*moved` is that length; it is 0 if `most` would not do.
 * False if out of memory. */
bool sl_mesh_inflate(sl_mesh *mesh, double gain, double most, sl_arena *arena, double *moved);

#endif
