/* Making equal parameters on neighbouring rows mean the same place on the shape. */
#ifndef SL_LOFT_ALIGN_MATCH_H
#define SL_LOFT_ALIGN_MATCH_H

#include "loft/row.h"

/* Gives each closed row the start, at any phase, that best matches the row before; and warps row
 * r + 1 at the level warps[r], if that is not 0. */
sl_code sl_rows_match(sl_row *rows, int count, const int *warps, sl_arena *arena);

#endif
