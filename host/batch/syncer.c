#include "batch/syncer.h"

#include "base/error.h"
#include "io/hdf5/surfaces.h"

enum {
    BYTES_A_SYNC = 16 << 20
};

static void *sync_on_demand(void *argument) {
    sl_syncer *syncer = argument;
    while (!syncer->failed) {
        sem_wait(&syncer->wanted); /* if a signal ends it early, one more sync does no harm */
        while (sem_trywait(&syncer->wanted) == 0) {
        }
        if (syncer->ending) {
            break;
        }
        syncer->failed = sl_surfaces_writer_sync(syncer->writer, &syncer->error) != SL_OK;
    }
    return NULL;
}

void sl_syncer_open(sl_syncer *syncer, const sl_surfaces_writer *writer) {
    *syncer = (sl_syncer){.writer = writer};
    sem_init(&syncer->wanted, 0, 0);
}

static sl_code outcome(const sl_syncer *syncer, sl_error *error) {
    return syncer->failed ? SL_FAIL(error, SL_ERROR_IO, "%s", syncer->error.text) : SL_OK;
}

sl_code sl_syncer_add(sl_syncer *syncer, size_t bytes, sl_error *error) {
    syncer->unsynced += bytes;
    if (syncer->unsynced >= BYTES_A_SYNC) {
        syncer->unsynced = 0;
        syncer->started =
            syncer->started || pthread_create(&syncer->thread, NULL, sync_on_demand, syncer) == 0;
        sem_post(&syncer->wanted);
    }
    return outcome(syncer, error);
}

sl_code sl_syncer_close(sl_syncer *syncer, sl_error *error) {
    syncer->ending = true;
    sem_post(&syncer->wanted);
    if (syncer->started) {
        pthread_join(syncer->thread, NULL);
    }
    sem_destroy(&syncer->wanted);
    return outcome(syncer, error);
}
