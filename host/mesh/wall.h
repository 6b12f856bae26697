/* Triangles for all surfaces of a solid, each to its chord error. */
#ifndef SL_MESH_WALL_H
#define SL_MESH_WALL_H

#include "mesh/skin.h"

/* The share by which the walls of a default mesh may exceed their chord errors. */
#define SL_LOOSE_SHARE 0.2

/* Fills an empty skin, whose parts are set up, with the surfaces and their extensions. They are
 * oriented, and welded at seams, at poles and at joined ends; if `spliced`, also where the rims of
 * a junction run together. The worker evaluates them, unless it is NULL. */
sl_code sl_walls_add(sl_skin *skin, sl_worker *worker, bool spliced, sl_arena *arena);

#endif
