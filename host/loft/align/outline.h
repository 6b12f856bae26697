/* A closed row as it is compared with its neighbour: flat, centred and evenly sampled. */
#ifndef SL_LOFT_ALIGN_OUTLINE_H
#define SL_LOFT_ALIGN_OUTLINE_H

#include "loft/row.h"

enum {
    SL_OUTLINE_SAMPLES = 64 /* as a rule */
};

/* Sample k is at v = k / count. Indices from -count to 2 count are valid, and wrap round. */
typedef struct {
    const sl_row *row;
    sl_vec axes[2];
    double unit; /* the length that counts as 1 */
    int count;
    float *x, *y; /* NULL if memory ran out */
} sl_outline;

/* Samples the row of `like` as it is now, on the same axes and in the same unit. */
sl_outline sl_outline_trace(const sl_outline *like, int count, sl_arena *arena);

/* Takes the outline's perimeter, which leaves out voxel steps, as its unit. False if it is 0. */
bool sl_outline_normalise(sl_outline *outline);

#endif
