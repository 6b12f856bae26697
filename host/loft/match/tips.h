/* The tips of a thin section, such as the nose and tail of an aerofoil. They may be round, but are
 * too small for the fine match to see, and a blend of two rows cuts off tips that do not meet. */
#ifndef SL_LOFT_MATCH_TIPS_H
#define SL_LOFT_MATCH_TIPS_H

#include "loft/model/row.h"

/* Marks the middle of each tip of a closed row as sharp, unless the tip has a sharp point.
 * `turns` are those of sl_row_turn(). */
void sl_row_mark_tips(sl_row *row, const float *turns);

#endif
