/* Finding the solid surface that a hole lies in. Parameters in u are those of cross_section.h. */
#ifndef SL_SOLID_AROUND_H
#define SL_SOLID_AROUND_H

#include "base/arena.h"
#include "base/box.h"
#include "stackloft/core.h"

/* Set the first two, and zero the rest. */
typedef struct {
    const sl_result *result;
    sl_arena *arena;
    sl_box *boxes; /* of the surfaces, once they are needed */
} sl_around;

/* Of the solids whose section in the same plane holds most of the hole's section at `u`, the
 * smallest; else the one that holds the most; else -1. The only failure is SL_ERROR_MEMORY. */
sl_code sl_around_find(sl_around *around, const sl_surface *hole, double u, int *surface);

#endif
