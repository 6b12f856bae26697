/* From a stack's contours to lofts whose rows are matched, and ready for their knots. */
#ifndef SL_LOFT_OPEN_H
#define SL_LOFT_OPEN_H

#include "loft/model/loft.h"

sl_code sl_fit_open(sl_fit *fit);

#endif
