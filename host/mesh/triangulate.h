/* Triangles for one face of the regions in a plane, by GEOS's constrained Delaunay triangulation.
 */
#ifndef SL_MESH_TRIANGULATE_H
#define SL_MESH_TRIANGULATE_H

#include "mesh/regions.h"

typedef struct {
    int count;
    int (*nodes)[3]; /* wound like the face */
} sl_triangulation;

/* Covers cycle `face`, less its holes if `holes`, using each of their edges and no new point.
 * False if GEOS gives no such cover, or memory runs out. */
bool sl_triangulate(const sl_regions *regions, int face, bool holes, sl_arena *arena,
                    sl_triangulation *triangulation);

#endif
