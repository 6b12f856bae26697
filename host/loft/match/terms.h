/* A pair of rows as kernels/match.h takes it. */
#ifndef SL_LOFT_MATCH_TERMS_H
#define SL_LOFT_MATCH_TERMS_H

#include "kernels/match.h"
#include "loft/match/pair.h"

sl_match_terms sl_row_pair_terms(const sl_row_pair *p);

static inline sl_lap sl_flat_row_lap(const sl_flat_row *flat) {
    return (sl_lap){&flat->points->x, flat->places, flat->count};
}

#endif
