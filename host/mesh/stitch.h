/* Making one row of two that lie on each other: where patches or bands are joined. */
#ifndef SL_MESH_STITCH_H
#define SL_MESH_STITCH_H

#include "mesh/samples.h"
#include "mesh/skin.h"

/* The first or last row of some triangles. It is empty at a pole. */
typedef struct {
    double u;
    int count;
    double *v;      /* [count], from 0 to 1 */
    int *vertices;  /* [count]; the last is the first again unless sections are open */
    int *triangles; /* [count - 1]: the one on each edge */
} sl_border;

/* The vertex `from` is to be replaced by `to`. */
typedef struct sl_weld {
    int from, to;
    struct sl_weld *next;
} sl_weld;

/* Gives the border a vertex at each of the rising values of v, of which the last is 1. Its arrays
 * are then new ones. */
sl_code sl_border_divide(sl_skin *skin, sl_border *border, const sl_samples *v, sl_arena *arena);

/* Gives each border a vertex at every v of the other, and adds their welds to the list. */
sl_code sl_stitch(sl_skin *skin, sl_border *a, sl_border *b, sl_arena *arena, sl_weld **welds);

/* Carries out the welds, and drops the vertices that they leave over. */
sl_code sl_stitch_finish(sl_skin *skin, const sl_weld *welds, sl_arena *arena);

#endif
