/* The fewest knots that put one in every window of every row. */
#ifndef SL_SPLINE_STABBING_H
#define SL_SPLINE_STABBING_H

#include "spline/knots.h"

/* With `keep_zero` the fewest that include 0; else the fewest on the circle, and there must be a
 * window. Each other knot is in the middle of what its windows share. Takes time in proportion to
 * rows times knots. */
sl_knots sl_stab(const sl_windows *rows, int row_count, bool keep_zero, sl_arena *arena);

#endif
