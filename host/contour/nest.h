/* Which discs of a slice are solids, and which are holes. Winding plays no part. */
#ifndef SL_CONTOUR_NEST_H
#define SL_CONTOUR_NEST_H

#include "contour/layer.h"

/* Sets the depths and parents of a filled layer, and sorts it. Discs that overlap are united, and
 * one that lies mostly in a larger one is cut out of it. */
sl_code sl_nest_layer(sl_split *split, sl_layer *layer);

#endif
