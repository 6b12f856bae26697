/* Undoing a small twist, such as a crossed trailing edge, without losing a point: the little loop
 * is walked the other way round, and so joins the rest by a neck. */
#ifndef SL_CONTOUR_TWISTS_H
#define SL_CONTOUR_TWISTS_H

#include "contour/outline.h"

/* Makes a tangled outline simple if a few small twists are all that is wrong with it, and else
 * leaves it as it is. */
sl_code sl_twists_undo(sl_split *split, sl_outline *outline);

#endif
