/* Where tubes part or join, each end reaches halfway to the shape of the slice beyond it. */
#ifndef SL_LOFT_WALL_REACH_H
#define SL_LOFT_WALL_REACH_H

#include "loft/wall/wall.h"

/* Replaces the extensions of ends that meet others by halfway ribs. In a rough stack, free ends
 * between its slices get one too, and taper. */
sl_code sl_walls_reach_out(sl_wall *walls, int count);

/* Takes the halfway rib of a free end out again, and draws that end out straight instead. */
void sl_wall_withdraw(sl_wall *wall, int end);

#endif
