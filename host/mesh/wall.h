/* Triangles for one surface, to a chord error. */
#ifndef SL_MESH_WALL_H
#define SL_MESH_WALL_H

#include "mesh/mesh.h"
#include "mesh/rim.h"

typedef struct {
    sl_worker *worker; /* evaluates the surface; NULL to do that here */
    double chord_error;
    bool open; /* sections are open curves */
    int index; /* of the surface, for its triangles and rims */
} sl_wall_options;

typedef struct {
    sl_rim rims[2]; /* in the arena; empty for open sections */
    double volume;  /* enclosed, with flat ends */
    bool reversed;  /* the triangles face along dS/dv x dS/du */
} sl_wall;

/* Adds the surface and its extensions to `mesh`, welded at the seam and at poles. The triangles
 * face out of a solid and into a hole. */
sl_code sl_wall_add(const sl_surface *surface, const sl_wall_options *options, sl_arena *arena,
                    sl_mesh *mesh, sl_wall *wall, sl_error *error);

#endif
