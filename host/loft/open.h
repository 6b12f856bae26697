/* From a stack's contours to lofts whose rows are matched, and ready for their knots. */
#ifndef SL_LOFT_OPEN_H
#define SL_LOFT_OPEN_H

#include "loft/model/loft.h"

/* Makes the lofts and their rows. */
sl_code sl_fit_open(sl_fit *fit);

/* Matches the lofts that no round has matched, and shares their rows out to patches. */
sl_code sl_fit_start(sl_fit *fit);

#endif
