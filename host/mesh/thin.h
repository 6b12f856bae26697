/* Thinning a fine grid of surface points to the few that a mesh needs.
 *
 * Some rows are kept, each with columns of its own, and neighbouring rows are zipped together. */
#ifndef SL_MESH_THIN_H
#define SL_MESH_THIN_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/vector.h"

typedef struct {
    int rows, columns; /* the last column is v = 1, even where that repeats the first */
    const double *u, *v;
    const sl_vec *points; /* [rows, columns] */
    uint8_t *keep;        /* [rows, columns]; a row is kept if its first column is */
} sl_lattice;

/* An edge between two rows, by its column in each. */
typedef struct {
    int lower, upper;
} sl_rung;

/* Lists the rungs between two kept rows, from the first column to the last, and returns their
 * number: less than 2 * columns. Each rung and the next bound a triangle. */
int sl_lattice_zip(const sl_lattice *grid, int lower, int upper, sl_rung *rungs);

/* Adds to `keep` until every point of the grid is `within` of the triangles. The first and the last
 * row are always kept. False if out of memory. */
bool sl_lattice_thin(sl_lattice *grid, double within, sl_arena *arena);

#endif
