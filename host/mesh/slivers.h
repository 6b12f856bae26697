/* Removing triangles with small angles, by flips and collapses that hardly change the shape. */
#ifndef SL_MESH_SLIVERS_H
#define SL_MESH_SLIVERS_H

#include "mesh/edit.h"

/* The quality below which a triangle is a sliver: that of an angle of 10 degrees. */
#define SL_SLIVER_QUALITY 0.03

/* Each edit raises the least angle of its triangles, and stays within their slacks. False if out of
 * memory. */
bool sl_slivers_remove(const sl_editor *editor, sl_arena *arena);

#endif
