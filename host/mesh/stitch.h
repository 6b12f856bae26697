/* Making one row of two that lie on each other: where patches are joined, and where the two halves
 * of a band that was cut still coincide. */
#ifndef SL_MESH_STITCH_H
#define SL_MESH_STITCH_H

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

/* Sets the partners of the skin's parts, whose chord errors it needs: each joined end, and the two
 * ends of a junction that have the same points at the same v along some stretch. */
sl_code sl_stitch_choose_partners(sl_skin *skin, sl_arena *arena);

/* Gives each border a vertex at every v of the other, and adds welds to the list: for all of them
 * if `whole`, else for the stretches that coincide. */
sl_code sl_stitch(sl_skin *skin, sl_border *a, sl_border *b, bool whole, sl_arena *arena,
                  sl_weld **welds);

/* Carries out the welds, and drops the vertices that they leave over. */
sl_code sl_stitch_finish(sl_skin *skin, const sl_weld *welds, sl_arena *arena);

#endif
