/* Keeping a sparse row solvable beside very dense ones. */
#ifndef SL_LOFT_THIN_H
#define SL_LOFT_THIN_H

#include "loft/loft.h"

/* Gives a stale row its own, fewer, knots if one of its edges spans too many of the common ones. */
sl_code sl_loft_thin_knots(sl_loft *loft);

#endif
