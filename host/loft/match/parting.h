/* Where a bay moves or a lobe comes off, no rungs can join two rows without crossing. */
#ifndef SL_LOFT_MATCH_PARTING_H
#define SL_LOFT_MATCH_PARTING_H

#include "loft/match/pair.h"

/* Sets `crosses` to whether the ruled band between the matched rows has a loop at one of its
 * quarters. */
sl_code sl_row_pair_crosses(const sl_row_pair *p, bool *crosses);

#endif
