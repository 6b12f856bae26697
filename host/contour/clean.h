/* Checking a stack, and dropping the points that it repeats. */
#ifndef SL_CONTOUR_CLEAN_H
#define SL_CONTOUR_CLEAN_H

#include "contour/outline.h"

/* Gives an outline for each contour that has points, in the order given. Sets the centre, diagonal
 * and twins of the tubes, and the split's noise and speck. */
sl_code sl_clean_stack(sl_split *split, sl_outlines *outlines);

#endif
