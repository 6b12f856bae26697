/* Gathering the ends that are closed together. */
#ifndef SL_SOLID_JUNCTIONS_H
#define SL_SOLID_JUNCTIONS_H

#include "base/arena.h"
#include "solid/solid.h"

/* Turns ends of the kind SL_END_CAP into junctions: those that share a number from 0 up in
 * known[2 * surface + end], and those that lie over each other in one plane. The only failure is
 * SL_ERROR_MEMORY. */
sl_code sl_junctions_find(sl_solid *solid, const int *known, sl_arena *arena);

#endif
