/* Parting a contour at the points that it visits twice, which undoes an exact keyhole. */
#ifndef SL_CONTOUR_LOOPS_H
#define SL_CONTOUR_LOOPS_H

#include "contour/outline.h"

/* Adds to `loops` those that enclose something. Sets `touches` unless the outline was just a
 * keyhole. An outline whose visits interleave has no such loops, and is added whole. */
sl_code sl_loops_part(sl_split *split, const sl_outline *outline, sl_outlines *loops,
                      bool *touches);

#endif
