/* Checking a stack, and dropping the points and contours that it repeats. */
#ifndef SL_CONTOUR_CLEAN_H
#define SL_CONTOUR_CLEAN_H

#include "contour/outline.h"

/* Gives an outline for each contour that has points, in the order given. Sets the centre, diagonal
 * and twins of the tubes, and the split's noise. */
sl_code sl_clean_stack(sl_split *split, sl_outlines *outlines);

/* Drops each outline that has the points of an earlier one, from any start and in either direction.
 * Without alignment only neighbours are compared. With `may_close`, the last may repeat the first,
 * as it does in a torus. */
sl_code sl_clean_copies(sl_split *split, sl_outlines *outlines, bool may_close);

#endif
