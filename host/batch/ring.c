#include "batch/ring.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/error.h"

enum {
    SLOTS_A_WORKER = 64,
    TICK_NANOSECONDS = 200000000,
    SECOND = 1000000000
};

typedef struct {
    sem_t ready;          /* for the writer */
    atomic_bool finished; /* the same, for the reader to look at */
    size_t bytes;
} slot;

typedef struct {
    const sl_ring_stages *stages;
    size_t capacity;
    slot *slots;
    char *items;
    sem_t offered; /* one for each item read, and at the end one for each worker */
    sem_t changed; /* the reader may have room */
    atomic_size_t read, taken, worked, written; /* counts of items */
    atomic_size_t held;                         /* bytes, worked and not yet written */
    atomic_size_t workers_named;
    atomic_bool failed;
    sl_code write_code;
    sl_error write_error;
} queue;

static void *item_at(const queue *ring, size_t index) {
    return ring->items + index % ring->capacity * ring->stages->item_size;
}

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR) {
    }
}

static void *work_items(void *argument) {
    queue *ring = argument;
    const sl_ring_stages *stages = ring->stages;
    size_t worker = ring->workers_named++;
    for (;;) {
        wait_for(&ring->offered);
        size_t index = ring->taken++;
        if (index >= ring->read) {
            return NULL;
        }
        slot *place = &ring->slots[index % ring->capacity];
        place->bytes =
            ring->failed ? 0 : stages->work(stages->context, worker, item_at(ring, index));
        ring->held += place->bytes;
        ring->worked++;
        place->finished = true;
        sem_post(&place->ready);
        sem_post(&ring->changed);
    }
}

static void wait_ticking(const sl_ring_stages *stages, sem_t *semaphore) {
    struct timespec until;
    do {
        if (stages->tick) {
            stages->tick(stages->context);
        }
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += TICK_NANOSECONDS;
        until.tv_sec += until.tv_nsec / SECOND;
        until.tv_nsec %= SECOND;
    } while (sem_timedwait(semaphore, &until) != 0);
}

static void *write_items(void *argument) {
    queue *ring = argument;
    const sl_ring_stages *stages = ring->stages;
    for (size_t index = 0;; index++) {
        slot *place = &ring->slots[index % ring->capacity];
        wait_ticking(stages, &place->ready);
        if (!place->finished) {
            return NULL;
        }
        if (!ring->failed) {
            ring->write_code =
                stages->write(stages->context, item_at(ring, index), &ring->write_error);
            if (ring->write_code != SL_OK) {
                ring->failed = true;
            }
        }
        stages->release(item_at(ring, index));
        ring->held -= place->bytes;
        place->finished = false;
        ring->written++;
        sem_post(&ring->changed);
    }
}

/* One slot stays free, for the signal that ends the writer. */
static bool has_room(const queue *ring) {
    size_t workers = ring->stages->workers;
    size_t written = ring->written, worked = ring->worked, read = ring->read;
    bool writer_is_idle = !ring->slots[written % ring->capacity].finished;
    return read - written < ring->capacity - 1 && read - worked < 2 * workers &&
           (worked - written <= workers || (writer_is_idle && ring->held < ring->stages->slack));
}

static sl_code read_items(queue *ring, sl_error *error) {
    const sl_ring_stages *stages = ring->stages;
    while (!ring->failed && stages->more(stages->context)) {
        if (!has_room(ring)) {
            wait_for(&ring->changed);
            continue;
        }
        void *item = memset(item_at(ring, ring->read), 0, stages->item_size);
        sl_code code = stages->read(stages->context, item, error);
        if (code != SL_OK) {
            stages->release(item);
            ring->failed = true;
            return code;
        }
        ring->read++;
        sem_post(&ring->offered);
    }
    return SL_OK;
}

/* Thread 0 writes. If the system allows fewer workers than were asked for, those do the work. */
static sl_code run_threads(queue *ring, pthread_t *threads, sl_error *error) {
    size_t started = 0;
    int refusal = 0;
    while (started <= ring->stages->workers && !refusal) {
        refusal = pthread_create(&threads[started], NULL, started ? work_items : write_items, ring);
        started += !refusal;
    }
    sl_code code = started >= 2 ? read_items(ring, error)
                                : SL_FAIL(error, SL_ERROR_MEMORY, "cannot start a thread: %s",
                                          strerror(refusal));
    for (size_t i = 1; i < started; i++) {
        sem_post(&ring->offered);
    }
    sem_post(&ring->slots[ring->read % ring->capacity].ready);
    for (size_t i = 0; i < started; i++) {
        pthread_join(threads[i], NULL);
    }
    if (code == SL_OK && ring->write_code != SL_OK) {
        return SL_FAIL(error, ring->write_code, "%s", ring->write_error.text);
    }
    return code;
}

static sl_code run_ring(queue *ring, pthread_t *threads, sl_error *error) {
    sem_init(&ring->offered, 0, 0);
    sem_init(&ring->changed, 0, 0);
    for (size_t i = 0; i < ring->capacity; i++) {
        sem_init(&ring->slots[i].ready, 0, 0);
    }
    sl_code code = run_threads(ring, threads, error);
    for (size_t i = 0; i < ring->capacity; i++) {
        sem_destroy(&ring->slots[i].ready);
    }
    sem_destroy(&ring->changed);
    sem_destroy(&ring->offered);
    return code;
}

sl_code sl_ring_run(const sl_ring_stages *stages, sl_error *error) {
    size_t capacity = SLOTS_A_WORKER * stages->workers;
    queue ring = {.stages = stages,
                  .capacity = capacity,
                  .slots = calloc(capacity, sizeof(slot)),
                  .items = calloc(capacity, stages->item_size)};
    pthread_t *threads = calloc(stages->workers + 1, sizeof *threads);
    sl_code code = ring.slots && ring.items && threads ? run_ring(&ring, threads, error)
                                                       : SL_FAIL_MEMORY(error);
    free(threads);
    free(ring.items);
    free(ring.slots);
    return code;
}
