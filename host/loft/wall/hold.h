/* Holding a rib to a tangent that keeps the wall inside its envelope. */
#ifndef SL_LOFT_WALL_HOLD_H
#define SL_LOFT_WALL_HOLD_H

#include "loft/wall/wall.h"

/* Holds rib i, unless it is held already, to the tangent of the parabola through its neighbours,
 * cut back to two thirds of the box (Steffen's rule). */
sl_code sl_wall_hold(sl_wall *wall, int i);

#endif
