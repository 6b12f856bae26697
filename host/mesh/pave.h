/* Giving caps vertices of their own, where those of their rims alone would make slivers. */
#ifndef SL_MESH_PAVE_H
#define SL_MESH_PAVE_H

#include "mesh/edit.h"

/* Refines the Delaunay triangles of the caps with up to `spare` vertices. Rims stay as they are. */
void sl_caps_pave(const sl_editor *editor, int spare);

#endif
