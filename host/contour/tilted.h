/* Sorting outlines into slices when their planes are not parallel. Both functions give a rank for
 * each outline, sorted, whose key is the number of its slice. */
#ifndef SL_CONTOUR_TILTED_H
#define SL_CONTOUR_TILTED_H

#include "contour/outline.h"
#include "contour/ranks.h"

/* For planes that fan out gently about `direction`: all that lies in one plane is a slice. False if
 * they lean too far, or if some slice does not lie wholly ahead of the one before. */
bool sl_tilted_fan(const sl_split *split, const sl_outlines *outlines, sl_vec direction,
                   sl_rank *ranks);

/* For a tube that may turn any way: a slice is an outline with those inside it. A number is skipped
 * where one tube cannot go on and another starts. Sets `closes` as sl_chain_order() does. */
sl_code sl_tilted_chain(sl_split *split, const sl_outlines *outlines, sl_rank *ranks, bool *closes);

#endif
