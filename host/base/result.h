/* Building results. */
#ifndef SL_BASE_RESULT_H
#define SL_BASE_RESULT_H

#include "stackloft/core.h"

/* A result with no surfaces, whose measures are NaN. */
sl_result sl_result_empty(size_t point_count);

/* The lengths of a surface's knot vectors, and the points of its net. */
static inline size_t sl_surface_knots_u(const sl_surface *surface) {
    return (size_t)surface->rows + (size_t)surface->degree_u + 1;
}

static inline size_t sl_surface_knots_v(const sl_surface *surface) {
    return (size_t)surface->columns + (size_t)surface->degree_v + 1;
}

static inline size_t sl_surface_net(const sl_surface *surface) {
    return (size_t)surface->rows * (size_t)surface->columns;
}

/* Allocates the knots and control points for the surface's degrees and shape. */
bool sl_surface_allocate(sl_surface *surface);

/* Frees them, even after a failed allocation, and leaves the pointers NULL. */
void sl_surface_free(sl_surface *surface);

#endif
