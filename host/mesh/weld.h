/* Welding the walls of a mesh along the splices of their junctions. */
#ifndef SL_MESH_WELD_H
#define SL_MESH_WELD_H

#include "mesh/stitch.h"

/* Gives both sides of each splice the same vertices, and adds their welds to the list. The skin
 * must be oriented. `borders` go by 2 * surface + end, and those of junctions are used up. */
sl_code sl_junctions_weld(sl_skin *skin, sl_border *borders, sl_arena *arena, sl_weld **welds);

#endif
