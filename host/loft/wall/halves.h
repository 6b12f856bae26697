/* Mending a half band: one between a row and a halfway rib. Both functions change band i within
 * about `reach` of the spans that are in `trouble`. */
#ifndef SL_LOFT_WALL_HALVES_H
#define SL_LOFT_WALL_HALVES_H

#include "loft/wall/wall.h"

/* Evens out how its points move. A stretch that moves as one cannot cross itself. */
sl_code sl_half_move_as_one(sl_wall *wall, int i, const bool *trouble, double reach);

/* Draws its row out straight there; everywhere, with no `trouble`. */
sl_code sl_half_hold_back(sl_wall *wall, int i, const bool *trouble, double reach);

#endif
