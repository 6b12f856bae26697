/* Finding the triangles of a mesh that pass through each other. */
#ifndef SL_MESH_CROSSINGS_H
#define SL_MESH_CROSSINGS_H

#include "mesh/mesh.h"
#include "solid/pairs.h"

/* Visits each pair of triangles where an edge of one pierces the other, if either has a vertex that
 * is marked in changed[vertex_count]. Triangles that only touch are passed over. It is quickest if
 * they come row by row, and the rows lie across the unit vector `normal`. False if out of memory.
 */
bool sl_crossings_visit(const sl_mesh *mesh, const bool *changed, sl_vec normal, sl_arena *arena,
                        sl_pair_visitor *visit, void *context);

#endif
