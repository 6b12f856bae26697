/* Where the time of one run went, for --timings. */
#ifndef SL_BATCH_TIMINGS_H
#define SL_BATCH_TIMINGS_H

#include "io/hdf5/surfaces.h"

typedef struct {
    double wall;
    sl_statistics statistics; /* summed over the threads */
    double kernel_seconds;    /* the part of its stages that kernels took */
    size_t stacks, points, control_points, threads;
} sl_timings;

/* As one JSON object, with the origin's backend and device, and the peak memory so far. */
void sl_timings_print(const sl_timings *timings, const sl_origin *origin, FILE *stream);

#endif
