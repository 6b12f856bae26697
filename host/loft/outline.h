/* A closed row as it is compared with its neighbour: flat, centred and evenly sampled. */
#ifndef SL_LOFT_OUTLINE_H
#define SL_LOFT_OUTLINE_H

#include "loft/row.h"

/* Sample k is at v = k / count. Indices from -count to 2 count are valid, and wrap round. */
typedef struct {
    int count;
    float *x, *y;
} sl_outline;

/* A plane to lay rows in, with the length that counts as 1. */
typedef struct {
    sl_vec axes[2];
    double length;
} sl_view;

/* `x` is NULL if memory ran out. */
sl_outline sl_outline_trace(const sl_row *row, sl_view view, int count, sl_arena *arena);

#endif
