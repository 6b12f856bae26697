/* What an engine and a worker are made of. */
#ifndef SL_LOFT_ENGINE_H
#define SL_LOFT_ENGINE_H

#include "backend/backend.h"
#include "base/arena.h"
#include "base/settings.h"

/* About how much of a job an input point takes. */
#define SL_JOB_BYTES_A_POINT 600

struct sl_engine {
    sl_settings settings;
    sl_device *cpu;
    sl_device *opencl; /* or NULL */
    sl_error reason;
};

struct sl_worker {
    const sl_engine *engine;
    sl_queue *cpu;
    sl_queue *opencl; /* NULL if there is none, or it has failed */
    sl_arena arena, scratch;
    sl_statistics statistics;
};

/* Divides the device's memory among `wanted` workers, before any is opened. Returns how many it has
 * room for. */
size_t sl_engine_share(sl_engine *engine, size_t wanted);

/* The queue to try first. */
static inline sl_queue *sl_worker_queue(const sl_worker *worker) {
    return worker->opencl ? worker->opencl : worker->cpu;
}

/* The seconds that the queues which it still has spent in kernels. */
double sl_worker_kernel_seconds(const sl_worker *worker);

/* Records why the device failed, and leaves it for the CPU. */
void sl_worker_drop_device(sl_worker *worker, const sl_error *error);

#endif
