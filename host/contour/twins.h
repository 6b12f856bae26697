/* Accounting for every input point. */
#ifndef SL_CONTOUR_TWINS_H
#define SL_CONTOUR_TWINS_H

#include "contour/split.h"

/* Once the tubes are made, points each twin at a point of a ring, measures how far they are apart,
 * and says what is left out. That is no warning: a stage that drops something notable warns of it.
 */
sl_code sl_twins_settle(sl_split *split);

#endif
