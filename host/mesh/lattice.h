/* A fine grid of points of a surface, with marks on those that a mesh keeps. */
#ifndef SL_MESH_LATTICE_H
#define SL_MESH_LATTICE_H

#include "base/arena.h"
#include "base/vector.h"
#include "stackloft/core.h"

typedef struct {
    int rows, columns; /* the last column is v = 1, even where that repeats the first */
    const double *u, *v;
    bool pole[2];   /* the first or the last row is one point */
    sl_vec *points; /* [rows, columns] */
    uint8_t *keep;  /* [rows, columns]; a row is kept if its first column is */
} sl_lattice;

static inline sl_vec sl_lattice_point(const sl_lattice *grid, int row, int column) {
    return grid->points[(size_t)row * grid->columns + column];
}

static inline uint8_t *sl_lattice_keep(const sl_lattice *grid, int row) {
    return grid->keep + (size_t)row * grid->columns;
}

/* Gives its points to a lattice that has its parameters, among which are the surface's knots, and
 * marks the creases and corners to be kept. The worker evaluates them, unless it is NULL. */
sl_code sl_lattice_fill(sl_lattice *grid, const sl_surface *surface, sl_worker *worker,
                        sl_arena *arena, sl_error *error);

/* The index of the nearest of the rising values[count]. */
int sl_nearest_index(const double *values, int count, double x);

#endif
