/* A ring may touch itself where a point lies on an edge, as on a spike or a neck whose two sides
 * were drawn with different points. */
#ifndef SL_CONTOUR_TOUCHES_H
#define SL_CONTOUR_TOUCHES_H

#include "contour/outline.h"

/* Puts each such point into that edge too, so that the ring visits it twice. */
sl_code sl_touches_mark(sl_split *split, sl_outline *outline);

#endif
