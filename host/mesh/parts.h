/* Choosing the chord error of each surface, and finding where its wall ends. */
#ifndef SL_MESH_PARTS_H
#define SL_MESH_PARTS_H

#include "mesh/skin.h"

typedef struct {
    double asked; /* the chord error, or 0 for the default */
    double scale; /* tightens the default */
    double least; /* that the coordinates can hold */
} sl_fineness;

/* Gives a skin its parts, in the arena, and the lengths that follow from them. */
sl_code sl_parts_set_up(sl_skin *skin, sl_fineness fineness, sl_arena *arena);

#endif
