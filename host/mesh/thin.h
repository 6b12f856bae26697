/* Thinning a lattice to the few points that a mesh needs.
 *
 * Some rows are kept, each with columns of its own, and neighbouring rows are zipped together. */
#ifndef SL_MESH_THIN_H
#define SL_MESH_THIN_H

#include "mesh/lattice.h"

/* Adds to `keep` until every point of the grid is `within` of the triangles. The first and the last
 * row are always kept, and enough others to be at most `tallest` apart along the seam.
 * Unless that is infinite, low strips get short chords too. False if out
 * of memory. */
bool sl_lattice_thin(const sl_lattice *grid, double within, double tallest, sl_arena *arena);

#endif
