/* The size of a stack that has not been checked yet. */
#ifndef SL_BASE_STACK_H
#define SL_BASE_STACK_H

#include "stackloft/core.h"

/* A stack without contours need have no offsets, and a negative total counts as none. */
static inline size_t sl_stack_points(const sl_stack *stack) {
    int64_t total = stack->contour_count ? stack->offsets[stack->contour_count] : 0;
    return total > 0 ? (size_t)total : 0;
}

#endif
