/* A plain outer wall that was not drawn on the plane where its bore has a step. */
#ifndef SL_CONTOUR_WALLS_H
#define SL_CONTOUR_WALLS_H

#include "contour/slices.h"

/* Adds the wall's outline to a parallel slice that lacks it. Where several in a row may lack it,
 * they could as well be a waist, and it only warns. */
sl_code sl_walls_complete(sl_split *split, sl_slices *slices);

#endif
