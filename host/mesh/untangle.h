/* Parting triangles that cross although their surfaces do not: where a wall or a gap is thinner
 * than the chord error. */
#ifndef SL_MESH_UNTANGLE_H
#define SL_MESH_UNTANGLE_H

#include "mesh/skin.h"

/* Puts the corners of crossing triangles on their surfaces, and halves their worst edges there,
 * until none is left. If the surfaces themselves cross it gives up, and sets mesh->crosses. */
sl_code sl_skin_untangle(sl_skin *skin, sl_arena *arena);

#endif
