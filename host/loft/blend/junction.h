/* The ends in one gap that move to a medial axis: see front.h. */
#ifndef SL_LOFT_BLEND_JUNCTION_H
#define SL_LOFT_BLEND_JUNCTION_H

#include "loft/blend/front.h"
#include "loft/blend/tips.h"

typedef struct {
    sl_fit *fit;
    const sl_slice_rows **slices;
    sl_front **front_of; /* [2 tubes]: on the slices before and after the gap; else NULL */
    int gap;
    sl_plane plane;
    int count;
    sl_front *fronts; /* with room for every end in the gap */
} sl_junction;

/* Adds an end that is to meet the others halfway; or, if `ridge` has a height, to close on that. */
sl_code sl_junction_add(sl_junction *j, const sl_ending *e, sl_closure ridge);

/* Gives each of its walls the rib that it ends on, and leaves `front_of` empty again. */
sl_code sl_junction_move(sl_junction *j);

#endif
