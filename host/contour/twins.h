/* Accounting for every input point. */
#ifndef SL_CONTOUR_TWINS_H
#define SL_CONTOUR_TWINS_H

#include "contour/split.h"

/* Marks an input point of a keyhole's channel: leaving it out is said, but is no warning. */
sl_code sl_twins_excuse(sl_split *split, int point);

/* Once the tubes are made, points each twin at a point of a ring, and names what is left out. */
sl_code sl_twins_settle(sl_split *split);

#endif
