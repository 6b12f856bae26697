/* The order of sections that no one direction sorts: bends, helices, hairpins, open sections. */
#ifndef SL_CONTOUR_CHAIN_H
#define SL_CONTOUR_CHAIN_H

#include "contour/station.h"

/* Sets each station's place along the tube, keeping the given order if that is about as good as
 * any. Places rise by 1, and by 2 where no one tube can go on and another starts. Sets `closes`
 * if the tube comes round to a repeated station, which then has the first place. */
sl_code sl_chain_order(sl_split *split, const sl_station *stations, int count, int *places,
                       bool *closes);

#endif
