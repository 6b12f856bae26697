/* Every dent in a front has a branch of the medial axis, which would leave a groove in the wall. */
#ifndef SL_LOFT_BLEND_PRUNE_H
#define SL_LOFT_BLEND_PRUNE_H

#include "loft/blend/front.h"

/* Drops the spokes of each pocket that can be seen whole from its mouth, so that it closes onto
 * that. Then lowers the calm of the shared discs near those that are left in a crotch. */
sl_code sl_front_prune(sl_front *front);

#endif
