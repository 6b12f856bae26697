/* The methods differ in one thing: how they choose the knots that all rows of a surface share. */
#ifndef SL_LOFT_METHODS_H
#define SL_LOFT_METHODS_H

#include "loft/loft.h"

/* Gives every window of the stale rows a knot, and each such row its own knots if it needs them.
 * The first time, closed rows may all be shifted so that a knot is at 0; after that, knots are only
 * added. Fails with SL_ERROR_MEMORY. */
sl_code sl_loft_choose_knots(sl_loft *loft);

/* Whether the rows' curves stay periodic. The older methods clamp them before refining. */
bool sl_loft_is_periodic(const sl_loft *loft);

#endif
