/* Keyholes whose channel has some width: two straight strokes that run out and back side by side,
 * far closer to each other than they are long or than the hole is wide. */
#ifndef SL_CONTOUR_CHANNELS_H
#define SL_CONTOUR_CHANNELS_H

#include "contour/outline.h"

/* Sets `channelled`, given `tangled` and the outline as sl_outline_flatten() gives it. */
sl_code sl_channels_detect(sl_split *split, sl_outline *outline, const sl_xy *flat);

/* Closes every channel, and adds the loops that remain to `loops`. Raises `widest` to the width of
 * the widest. */
sl_code sl_channels_close(sl_split *split, const sl_outline *outline, sl_outlines *loops,
                          double *widest);

#endif
