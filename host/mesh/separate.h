/* Keeping vertices apart for readers that merge them by position. */
#ifndef SL_MESH_SEPARATE_H
#define SL_MESH_SEPARATE_H

#include "mesh/mesh.h"

/* Rounds the vertices to float32 if mesh->single. Then any vertex that shares a cell of a lattice
 * of this `spacing` with an earlier one moves to a free cell nearby. The spacing must be at least
 * that of the numbers that hold the coordinates. False if out of memory. */
bool sl_mesh_separate(sl_mesh *mesh, double spacing, sl_arena *arena);

#endif
