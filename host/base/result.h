/* Building results. */
#ifndef SL_BASE_RESULT_H
#define SL_BASE_RESULT_H

#include "stackloft.h"

/* A result with no surfaces, whose measures are NaN. */
sl_result sl_result_empty(size_t point_count);

/* Allocates the knots and control points for the surface's degrees and shape. */
bool sl_surface_allocate(sl_surface *surface);

/* Frees them, even after a failed allocation, and leaves the pointers NULL. */
void sl_surface_free(sl_surface *surface);

#endif
