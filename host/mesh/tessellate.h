/* One mesh for a solid:
 *
 * 1. Bounds on the second derivatives give a fine grid of points. It is thinned to some rows, each
 *    with its own columns, which are zipped together.
 * 2. Joined ends and splices (splices.h) are welded.
 * 3. In a default mesh each vertex moves by the mean gap between its triangles and the surface, so
 *    that they straddle it. If the volume is still missed, the mesh is made finer.
 * 4. GEOS's constrained Delaunay triangulation covers caps and ledges. A free end that is not flat
 *    gets the cone by which its volume was measured, unless that would pass through its wall.
 * 5. Slivers are flipped or collapsed, within a share of the chord error. The caps of a default
 * mesh get inner vertices.
 * 6. Vertices are rounded, and kept apart.
 * 7. Crossings are undone by small collapses, flips and moves. Where a wall is too thin for that,
 *    and always with a given chord error, crossing triangles are first halved on their surfaces. */
#ifndef SL_MESH_TESSELLATE_H
#define SL_MESH_TESSELLATE_H

#include "mesh/mesh.h"

/* The last two are as in sl_solid_mesh(). */
typedef struct {
    sl_worker *worker; /* evaluates the surfaces; NULL to do that here */
    double chord_error;
    bool single;
} sl_tessellation;

/* Fills `mesh`, which the caller clears; it is left empty on failure. A capped mesh is checked to
 * be watertight and faces outward, and no two vertices of any mesh are in one place. */
sl_code sl_tessellate(const sl_solid *solid, const sl_tessellation *options, sl_mesh *mesh,
                      sl_error *error);

/* By what share a capped mesh misses the result's volume; NaN if the result has none. */
double sl_tessellation_miss(const sl_result *result, const sl_mesh *mesh);

#endif
