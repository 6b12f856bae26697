/* The spline space in which each row is solved. Knots are only ever added to a patch, so a row that
 * is good keeps its curve, and is refined to the patch's last knots when the wall is made. */
#ifndef SL_LOFT_ROWS_SPACES_H
#define SL_LOFT_ROWS_SPACES_H

#include "loft/model/loft.h"

/* Chooses knots for the stale rows. Fails the stack if a net would be too large. */
sl_code sl_loft_choose_spaces(sl_loft *loft);

#endif
