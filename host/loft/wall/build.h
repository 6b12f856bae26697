/* From a stack's solved rows to its sheets. */
#ifndef SL_LOFT_WALL_BUILD_H
#define SL_LOFT_WALL_BUILD_H

#include "loft/model/loft.h"

/* Raises the walls, lofts them, mends them until no fault is left that could be mended, and warns
 * of the rest. No row is solved again. */
sl_code sl_fit_build_sheets(sl_fit *fit);

#endif
