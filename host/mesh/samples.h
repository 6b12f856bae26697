/* A grid of parameters that is fine enough to stand in for a surface. */
#ifndef SL_MESH_SAMPLES_H
#define SL_MESH_SAMPLES_H

#include "base/arena.h"
#include "stackloft/core.h"

/* Increasing from 0 to 1, with every knot among them. */
typedef struct {
    int count;
    double *values;
} sl_samples;

/* Divides each span evenly, so that over every cell of the grid each of
 *     |S_uu| du^2 / 8,   |S_vv| dv^2 / 8,   |S_uv| du dv / 8
 * is at most `within`. The derivatives are bounded by their control points. No step in u is
 * longer than `tallest` along the seam. */
sl_code sl_samples_choose(const sl_surface *surface, double within, double tallest, sl_arena *arena,
                          sl_samples *u, sl_samples *v, sl_error *error);

/* The same in v for the curve of one row of the net. False if out of memory. */
bool sl_samples_choose_row(const sl_surface *surface, int row, double within, sl_arena *arena,
                           sl_samples *v);

#endif
