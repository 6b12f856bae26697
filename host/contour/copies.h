/* Contours that are given twice: by accident, or to close a ring. */
#ifndef SL_CONTOUR_COPIES_H
#define SL_CONTOUR_COPIES_H

#include "contour/outline.h"

/* Drops each outline that has the points of an earlier one, from any start and in either direction.
 * Without alignment only neighbours are compared. With `may_close`, as for a tube that turns, a
 * copy may differ by rounding, and its original remembers it in `repeated_by`. */
sl_code sl_copies_drop(sl_split *split, sl_outlines *outlines, bool may_close);

#endif
