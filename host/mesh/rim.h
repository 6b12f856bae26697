/* The loops along which walls end. */
#ifndef SL_MESH_RIM_H
#define SL_MESH_RIM_H

#include "mesh/skin.h"
#include "solid/cross_section.h"

typedef struct {
    sl_cross_section outline; /* in the direction that its cap walks it */
    /* These have an entry for each point of the outline, and the edge from it to the next. */
    int *vertices;
    int *triangles; /* its corners 1 and 0 are the ends of the edge */
    int *ends;      /* as 2 * surface + end; a ledge between stitched ends has edges of both */
} sl_rim;

/* Finds the rims of an oriented skin, in the arena. It rotates the corners of their triangles, so
 * the skin's places are of no more use. */
sl_code sl_rims_trace(sl_skin *skin, sl_arena *arena, sl_rim **rims, int *count);

#endif
