/* Where a solid's slices were, which its file does not keep. */
#ifndef SL_SOLID_DRAWN_SLICE_H
#define SL_SOLID_DRAWN_SLICE_H

#include "solid/solid.h"

/* The height of one of its parallel slices, along their unit `normal`: the lowest, unless the solid
 * is rounded off beyond that. */
double sl_solid_drawn_slice(const sl_solid *solid, sl_vec normal);

#endif
