/* Outlines that are not flat, such as sections on a propeller's cylinders. Their mean heights and
 * their shadows mislead, so two of them are compared where they pass each other. */
#ifndef SL_CONTOUR_WARP_H
#define SL_CONTOUR_WARP_H

#include "contour/outline.h"

/* 1 if `b` lies above `a` along the unit vector `direction`, where their shadows are closest; -1 if
 * below; and 0 if the slope of a warp could explain the difference. */
int sl_warp_compare(const sl_outline *a, const sl_outline *b, sl_vec direction);

/* Whether one sheet could hold both, side by side or one within the other. */
bool sl_warp_on_one_sheet(const sl_split *split, const sl_outline *a, const sl_outline *b);

/* For an outline whose shadow crosses itself at `edges`: turns its normal to a direction from which
 * it looks simple. Clears `tangled` if there is one, or if those edges pass each other in space. */
sl_code sl_warp_find_view(sl_split *split, sl_outline *outline, const int edges[2]);

#endif
