/* What `--branches blend` and `--caps round` make of the ends that are drawn out. */
#ifndef SL_LOFT_BLEND_BLEND_H
#define SL_LOFT_BLEND_BLEND_H

#include "loft/wall/wall.h"

/* Replaces extensions by ribs: ends that meet run into each other (front.h), and free ends close on
 * a point or a ridge (tips.h). The walls are those of one stack, and have yet to be lofted. */
sl_code sl_walls_blend_ends(sl_wall *walls, int count);

#endif
