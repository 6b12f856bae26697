/* Making simple polygons of those that cross, through GEOS. Points that survive keep their exact
 * position and their source. The polygons are simple in the coordinates of their plane. One whose
 * corner all but lies on another of its edges may touch itself there in space, by rounding. */
#ifndef SL_CONTOUR_OVERLAY_H
#define SL_CONTOUR_OVERLAY_H

#include "contour/layer.h"

/* Adds to `rings` the bounds of what a tangled outline encloses an odd number of times, and sets
 * `area` to the area of that. */
sl_code sl_overlay_untangle(sl_split *split, sl_outline *outline, sl_outlines *rings, double *area);

/* Adds to `rings` the bounds of a sorted layer's solids less its holes, with the discs of each
 * depth united. */
sl_code sl_overlay_merge(sl_split *split, const sl_layer *layer, sl_outlines *rings);

#endif
