/* Telling from their curves which surfaces go on from each other. */
#ifndef SL_SOLID_JOINS_H
#define SL_SOLID_JOINS_H

#include "base/arena.h"
#include "stackloft/core.h"

/* Whether the two have one sign, before(1, v) is after(0, v) up to rounding, and neither of those
 * ends is drawn out. */
bool sl_surfaces_join(const sl_surface *before, const sl_surface *after);

/* Gives next[count] as in sl_surface_record. Tubes that touch at a point or a line are not joined.
 * The only failure is SL_ERROR_MEMORY. */
sl_code sl_joins_find(const sl_surface *surfaces, int count, sl_arena *arena, int *next);

#endif
