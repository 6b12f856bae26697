/* A thread that puts a writer's bytes on disk while more are being made. Without it, all that a
 * disk holds in its own cache would be flushed at the end, with every core idle. */
#ifndef SL_BATCH_SYNCER_H
#define SL_BATCH_SYNCER_H

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

#include "stackloft/core.h"

typedef struct {
    const sl_surfaces_writer *writer;
    size_t unsynced; /* bytes */
    bool started;
    pthread_t thread;
    sem_t wanted;
    atomic_bool ending, failed;
    sl_error error;
} sl_syncer;

/* The thread starts once there is enough to sync. If it cannot, the writer's closing sync does all.
 */
void sl_syncer_open(sl_syncer *syncer, const sl_surfaces_writer *writer);

/* Counts bytes that were written, and never waits. Fails if a sync has failed. */
sl_code sl_syncer_add(sl_syncer *syncer, size_t bytes, sl_error *error);

/* Fails likewise. The system tells of a lost write only once, so the output must not be finished.
 */
sl_code sl_syncer_close(sl_syncer *syncer, sl_error *error);

#endif
