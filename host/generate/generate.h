/* Stacks that are sized and spaced like real ones, in millimetres. */
#ifndef SL_GENERATE_GENERATE_H
#define SL_GENERATE_GENERATE_H

#include "base/arena.h"
#include "stackloft/core.h"

typedef enum {
    SL_FAMILY_ORGAN,
    SL_FAMILY_BLADE,
    SL_FAMILY_BOTTLE,
    SL_FAMILY_MIXED, /* in turn an organ, a blade, a bottle and another organ */
    SL_FAMILY_ROUGH,
    SL_FAMILY_BRANCHED,
    SL_FAMILY_VOXELS,
    SL_FAMILY_COHORT /* in turn an organ, and a rough, a branched and a voxel stack */
} sl_family;

/* Whether its stacks are traced from scans, and may have any number of contours on a slice. Each of
 * the others is a single tube. */
static inline bool sl_family_is_scanned(sl_family shape) {
    return shape > SL_FAMILY_MIXED;
}

extern const char *const sl_family_names[];

/* Inclusive; zeroed for the shape's own sizes. */
typedef struct {
    int least, most;
} sl_range;

typedef struct {
    uint64_t seed;
    sl_family shape;
    sl_range slices; /* of a stack: from 2 */
    sl_range points; /* of a contour: from 3; not for a scanned family */
} sl_recipe;

/* Makes stack `index` in `arena`. It depends on the recipe and the index alone.
 * False if out of memory. */
bool sl_generate_stack(const sl_recipe *recipe, uint64_t index, sl_arena *arena, sl_stack *stack);

#endif
