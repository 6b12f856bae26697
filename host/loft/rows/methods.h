/* The four ways of choosing the knots that the rows of a patch share. */
#ifndef SL_LOFT_ROWS_METHODS_H
#define SL_LOFT_ROWS_METHODS_H

#include "loft/model/loft.h"

/* Whether each row is solved on knots of its own, and the surface is clamped at its seam. */
bool sl_method_has_own_knots(const sl_options *options);

/* The windows in which the row needs knots, in the fit's scratch. */
sl_windows sl_loft_windows(const sl_loft *loft, const sl_row *row);

/* Adds to the patch's knots what its stale rows need, and sets the own knots of those that have
 * any. A first row that is shared has been served by the patch before. In a loft's first round the
 * knots may not include 0. */
sl_code sl_patch_serve(const sl_loft *loft, sl_patch *patch);

#endif
