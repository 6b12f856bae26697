/* From a front's spokes to the rib that its wall ends on. */
#ifndef SL_LOFT_BLEND_ADVANCE_H
#define SL_LOFT_BLEND_ADVANCE_H

#include "loft/blend/front.h"

/* Adds the rib in place of the end's extension. The wall gets more knots where it needs them to
 * follow the spokes' ends. */
sl_code sl_front_advance(const sl_front *front, const sl_plane *plane);

#endif
