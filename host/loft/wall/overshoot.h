/* How far a wall leaves its envelope. */
#ifndef SL_LOFT_WALL_OVERSHOOT_H
#define SL_LOFT_WALL_OVERSHOOT_H

#include "loft/wall/wall.h"

typedef struct {
    double distance; /* by which the bands beside a rib pass beyond the envelope */
    double excess;   /* that, over what noise and the tolerance excuse; at most 1 if it is fine */
} sl_overshoot;

/* Rates rib i, on its way to the rib before with tangents[0] and to the next with tangents[1].
 * `scratch` has room for a number a column. */
sl_overshoot sl_rib_overshoot(const sl_wall *wall, int i, const double *const tangents[2],
                              double *scratch);

#endif
