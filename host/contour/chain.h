/* The order of sections that no one direction sorts: bends, helices, hairpins, open sections. */
#ifndef SL_CONTOUR_CHAIN_H
#define SL_CONTOUR_CHAIN_H

#include "contour/split.h"

typedef struct {
    sl_vec centre;
    sl_vec normal; /* either way; zero if the plane says nothing, as for a pole */
    sl_vec slide;  /* an open section's chord over its length: offsets along it count for little */
    double radius;
} sl_station;

/* Whether a tube can pass through the stations in their order, without doubling back. */
bool sl_chain_is_passable(const sl_split *split, const sl_station *stations, int count);

/* Sets each station's place along the tube, keeping the given order if that is about as good as
 * any. Places rise by 1, and by 2 where no one tube can go on and another starts. */
sl_code sl_chain_order(sl_split *split, const sl_station *stations, int count, int *places);

#endif
