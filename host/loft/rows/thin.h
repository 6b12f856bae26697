/* Keeping a sparse row solvable beside very dense ones. */
#ifndef SL_LOFT_ROWS_THIN_H
#define SL_LOFT_ROWS_THIN_H

#include "loft/model/loft.h"

/* Gives a stale row its own, fewer, knots if one of its edges spans too many of the common ones. */
sl_code sl_patch_thin_knots(const sl_loft *loft, const sl_patch *patch);

#endif
