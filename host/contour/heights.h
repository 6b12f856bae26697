/* Sorting outlines into slices by their height along one direction. */
#ifndef SL_CONTOUR_HEIGHTS_H
#define SL_CONTOUR_HEIGHTS_H

#include "contour/outline.h"
#include "contour/ranks.h"

typedef struct {
    sl_vec direction; /* the mean normal, from the first contour towards the last; may be zero */
    bool parallel;    /* every outline is flat and lies across it, but for rounding */
    bool level;       /* the flat ones do, and those that are warped face that way */
} sl_axis;

sl_axis sl_heights_axis(const sl_split *split, const sl_outlines *outlines);

/* Gives a rank for each outline, sorted, whose key is the number of its slice. */
sl_code sl_heights_group(sl_split *split, const sl_outlines *outlines, sl_vec direction,
                         sl_rank *ranks);

#endif
