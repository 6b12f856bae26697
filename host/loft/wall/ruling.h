/* When a rough wall is better ruled. A curve through jittering ribs is less true between them than
 * straight lines are, and one that must be held at most of them has twice the rows. */
#ifndef SL_LOFT_WALL_RULING_H
#define SL_LOFT_WALL_RULING_H

#include "loft/wall/wall.h"

/* A script that states no tolerance gets the degree that it asks for, on a stack that is one tube.
 */
bool sl_fit_may_be_ruled(const sl_fit *fit);

/* Whether a rib's bend says too little about the next one's for a curve to gain anything. */
bool sl_wall_bends_disagree(const sl_wall *wall);

bool sl_wall_is_mostly_held(const sl_wall *wall);

#endif
