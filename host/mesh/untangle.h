/* Parting triangles that cross although their surfaces do not: where a wall or a gap is thinner
 * than the chord error. */
#ifndef SL_MESH_UNTANGLE_H
#define SL_MESH_UNTANGLE_H

#include "mesh/skin.h"

/* Of the first `count` vertices: whether their triangles have had to be parted. */
typedef struct {
    int count;
    const bool *marks;
} sl_delicate;

/* Puts the corners of crossing triangles on their surfaces, and halves their worst edges there,
 * until none is left. Where the surfaces themselves cross it gives up. With `only_rims` it
 * looks only at the rims of junctions, whose crossings the caps would build on. */
sl_code sl_skin_untangle(sl_skin *skin, bool only_rims, sl_arena *arena, sl_delicate *delicate);

#endif
