/* Read, work and write side by side, with the items written in the order they were read.
 *
 * The caller's thread reads, `workers` threads work, and one more writes. Items lie in a ring;
 * a worker takes the next by an atomic ticket and signals the item's own semaphore, so workers
 * share no lock. The reader alone applies the bounds, by holding back. */
#ifndef SL_BATCH_RING_H
#define SL_BATCH_RING_H

#include "stackloft/core.h"

typedef struct {
    void *context;
    size_t item_size, workers;
    /* How many bytes of finished items may wait behind one that is slow. While it is the writer
     * that is slow, only about one item a worker waits. */
    size_t slack;

    bool (*more)(void *context);
    sl_code (*read)(void *context, void *item, sl_error *error); /* into a zeroed item */
    size_t (*work)(void *context, size_t worker, void *item);    /* returns the bytes it holds */
    sl_code (*write)(void *context, void *item, sl_error *error);
    void (*release)(void *item); /* for every item given to `read`, whatever became of it */
    void (*tick)(void *context); /* on the writer's thread, several times a second; or NULL */
} sl_ring_stages;

/* Stops at the first failure. */
sl_code sl_ring_run(const sl_ring_stages *stages, sl_error *error);

#endif
