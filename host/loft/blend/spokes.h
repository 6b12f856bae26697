/* Finding the spokes of the fronts in one gap. */
#ifndef SL_LOFT_BLEND_SPOKES_H
#define SL_LOFT_BLEND_SPOKES_H

#include "loft/blend/front.h"

/* Grows a disc from each point of each front, and gives it a spoke to both places that it touches.
 * fields[0] and fields[1] hold the slices before and after the gap: the fronts' rings, and others
 * with no owner. A front makes for the fronts of its group on the other slice, and shrinks if there
 * are none. If the fields' effort comes to `most_effort`, no front gets spokes. */
sl_code sl_fronts_find_spokes(sl_front *fronts, int count, sl_field fields[2], double most_effort);

#endif
