/* Fitting a run of stacks from a contours file into a surfaces writer, on many threads. */
#ifndef SL_BATCH_PIPELINE_H
#define SL_BATCH_PIPELINE_H

#include "batch/timings.h"
#include "io/hdf5/surfaces.h"

typedef struct {
    sl_contours_reader *reader;
    size_t first, end;
    sl_engine *engine;
    sl_surfaces_writer *writer;
    size_t threads;
    size_t batch_points; /* 0 for the engine's choice, cut down to keep all threads busy */

    /* All on the writing thread. `saved` comes once an entry would survive a kill. */
    void *context;
    sl_entry_visitor *saved;
    void (*device_failed)(void *context, const char *why);
    void (*tick)(void *context);
} sl_pipeline;

/* Adds the times and counts of all threads to `timings`. */
sl_code sl_pipeline_run(const sl_pipeline *pipeline, sl_timings *timings, sl_error *error);

#endif
