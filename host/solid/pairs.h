/* The pairs among many boxes that meet. */
#ifndef SL_SOLID_PAIRS_H
#define SL_SOLID_PAIRS_H

#include "base/arena.h"
#include "base/box.h"
#include "stackloft/core.h"

typedef void sl_pair_visitor(void *context, int first, int second);

/* Visits each such pair once, in an order that depends on the boxes alone. Boxes that are empty or
 * not finite meet none. The only failure is SL_ERROR_MEMORY. */
sl_code sl_pairs_visit(const sl_box *boxes, int count, sl_arena *arena, sl_pair_visitor *visit,
                       void *context);

#endif
