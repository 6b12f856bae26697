/* A tip closes a free end on a point or a straight line. Its sections are the last curve, ever more
 * squeezed, so it cannot cross itself. */
#ifndef SL_LOFT_WALL_TIP_H
#define SL_LOFT_WALL_TIP_H

#include "loft/wall/wall.h"

typedef struct {
    sl_vec apex;
    sl_vec axis;      /* unit: the direction of a line, whose middle is the apex */
    double length;    /* the share of the last curve's extent that it keeps; 0 for a point */
    double roundness; /* 0 for a cone, 1 for a paraboloid, and 2 for half an ellipsoid */
    bool guessed;     /* and so it does not bend the wall behind it */
} sl_tip;

sl_code sl_wall_add_tip(sl_wall *wall, int end, const sl_tip *tip);

/* How fast a wall that is parametrised by chord length closes: in last radii for each last chord.
 * The power is fitted to a ball. */
static inline double sl_tip_speed(double roundness) {
    return pow(roundness, 0.65);
}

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
