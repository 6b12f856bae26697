/* The walls from below and above follow one medial axis, but each with its own knots. */
#ifndef SL_LOFT_BLEND_WELD_H
#define SL_LOFT_BLEND_WELD_H

#include "loft/blend/front.h"

/* Draws the ribs that the fronts have advanced to onto each other, wherever they share discs. */
sl_code sl_fronts_weld(const sl_front *fronts, int count, const sl_plane *plane);

#endif
