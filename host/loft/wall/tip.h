/* A tip closes a free end on a point. Its sections are ever smaller copies of the last curve, so it
 * cannot cross itself. */
#ifndef SL_LOFT_WALL_TIP_H
#define SL_LOFT_WALL_TIP_H

#include "loft/wall/wall.h"

/* Adds the rib at `apex`. The roundness is 0 for a cone, 1 for a paraboloid, and 2 for half an
 * ellipsoid. */
sl_code sl_wall_add_tip(sl_wall *wall, int end, sl_vec apex, double roundness);

/* A ruled wall has no tangents to round its tips, so each gets a rib on the way. */
sl_code sl_wall_add_shoulders(sl_wall *wall);

/* How far an end goes beyond its last row, along the normal. */
double sl_wall_end_height(const sl_wall *wall, int end);

/* Brings the ribs beyond the last row of a free end down to a share of their height. */
void sl_wall_lower_end(sl_wall *wall, int end, double share);

/* Takes the ribs beyond the last row of any end out again, and draws the end out straight instead.
 */
void sl_wall_flatten_end(sl_wall *wall, int end);

#endif
