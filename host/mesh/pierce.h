/* Whether two triangles of a mesh cross. */
#ifndef SL_MESH_PIERCE_H
#define SL_MESH_PIERCE_H

#include "mesh/mesh.h"

/* True if they come within `margin` of each other anywhere but in a vertex or an edge that they
 * share, or are folded flat about that edge. Solvers refuse both. */
bool sl_triangles_cross(const sl_vec *vertices, const sl_triangle *first, const sl_triangle *second,
                        double margin);

#endif
