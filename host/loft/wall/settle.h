/* Lofting a wall as smoothly as its envelope allows. */
#ifndef SL_LOFT_WALL_SETTLE_H
#define SL_LOFT_WALL_SETTLE_H

#include "loft/wall/wall.h"

/* Lofts the bands that have no stretch, and holds ribs until none overshoots. With `--creases off`
 * it holds none, and only sets each band's swell. */
sl_code sl_wall_settle(sl_wall *wall);

/* The same for a new wall, which may get degree 1: see ruling.h. */
sl_code sl_wall_loft(sl_wall *wall);

/* Holds the middle rib of `around`, a wall of free ribs, to the tangent of the spline through them
 * all, unless that overshoots. */
sl_code sl_wall_hold_middle(sl_wall *around);

#endif
