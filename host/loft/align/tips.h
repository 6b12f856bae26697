/* Matching the sharp ends of two rows exactly. Between two tips at different parameters, however
 * close, one row runs out while the other runs back, and a blend of the two makes a loop. */
#ifndef SL_LOFT_ALIGN_TIPS_H
#define SL_LOFT_ALIGN_TIPS_H

#include "loft/align/outline.h"

/* Moves the parameters near each tip of `row`, to give it that of a like tip of `before`. */
void sl_row_pin_tips(sl_row *row, const sl_outline *outline, const sl_outline *before);

#endif
