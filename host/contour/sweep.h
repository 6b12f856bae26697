/* Shamos and Hoey's test of whether a polygon is simple. Comparing boxes, as GEOS does too, is
 * quicker on real contours but quadratic on slanted combs and spiky stars. */
#ifndef SL_CONTOUR_SWEEP_H
#define SL_CONTOUR_SWEEP_H

#include "base/arena.h"
#include "contour/edge_pairs.h"
#include "stackloft/core.h"

/* Finds one contact if there is any. The polygon is laid out as in edge_pairs.h. */
sl_code sl_sweep_polygon(const sl_xy *points, int count, sl_arena *arena, sl_contacts *contacts);

#endif
