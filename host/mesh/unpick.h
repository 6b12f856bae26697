/* Undoing the crossings of a finished mesh by small edits. That also removes those that its
 * surfaces have themselves, such as a tiny loop where a hook flattens out. */
#ifndef SL_MESH_UNPICK_H
#define SL_MESH_UNPICK_H

#include "mesh/mesh.h"

typedef struct {
    sl_vec normal; /* and margin, as in sl_crossings_open() */
    double margin;
    double reach;     /* how far the last stage may shift triangles */
    int most_tangled; /* with more triangles that cross, nothing is tried */
    bool closed;      /* the mesh has no border */
} sl_unpicking;

/* Sets mesh->crosses if any are left, and `*shift` to how far it has gone. A single mesh stays
 * single. False if out of memory. */
bool sl_mesh_unpick(sl_mesh *mesh, const sl_unpicking *options, sl_arena *arena, double *shift);

#endif
