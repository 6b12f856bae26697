/* The row of a pole that is a line, such as the end of a cylinder lying on its side. */
#ifndef SL_LOFT_MATCH_POLE_H
#define SL_LOFT_MATCH_POLE_H

#include "loft/model/row.h"

/* Makes the pole's row run out and back along its line in step with its neighbour, as if that had
 * been pressed flat. A pole of one point needs nothing. */
sl_code sl_pole_match(sl_row *pole, const sl_row *neighbour, sl_arena *arena);

#endif
