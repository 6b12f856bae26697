/* Closing the ends of tubes. */
#ifndef SL_MESH_CAPS_H
#define SL_MESH_CAPS_H

#include "mesh/skin.h"

/* Rims that coincide over long stretches can defeat one way; the last always closes the mesh. */
typedef enum {
    SL_CAPPING_NEAT,    /* a plain crossing is one vertex, and a warped end gets a cone */
    SL_CAPPING_CAREFUL, /* every crossing is two, and there are no cones */
    SL_CAPPING_CRUDE    /* each rim is covered by itself, whatever its shape */
} sl_capping;

/* Closes all rims of an oriented skin. Those of one junction are closed together, as in regions.h:
 * a hole stays open, and tubes that meet there become one shell. Sets `*crossed` if a cone passes
 * through other triangles. */
sl_code sl_caps_add(sl_skin *skin, sl_capping way, sl_arena *arena, bool *crossed);

#endif
