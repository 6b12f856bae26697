/* Making equal parameters on neighbouring rows mean the same place on the shape. A rung joins two
 * such places. Each row is matched once, with the row before. */
#ifndef SL_LOFT_MATCH_MATCH_H
#define SL_LOFT_MATCH_MATCH_H

#include "loft/match/pair.h"

/* Sets the parameters of closed rows that are not poles. They come with those of sl_parameters().
 */
sl_code sl_rows_match(sl_row *rows, int count, sl_match_rule rule, sl_arena *arena);

#endif
