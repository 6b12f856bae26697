/* Opening and closing engines and workers. */
#include "loft/engine.h"

#include <stdlib.h>

#include "base/error.h"
#include "loft/trial.h"

void openblas_set_num_threads(int count);

static sl_code open_devices(sl_engine *engine, const sl_options *options, sl_error *error) {
    SL_TRY(sl_cpu_open(options, &engine->cpu, error));
    if (options->backend == SL_BACKEND_CPU ||
        sl_opencl_open_tried(options, sl_trial_run, &engine->opencl, &engine->reason) == SL_OK) {
        engine->reason.text[0] = '\0';
        return SL_OK;
    }
    engine->opencl = NULL;
    if (options->backend == SL_BACKEND_OPENCL || options->device) {
        return SL_FAIL(error, SL_ERROR_DEVICE, "%s", engine->reason.text);
    }
    return SL_OK;
}

sl_code sl_engine_open_with(const sl_settings *settings, sl_engine **opened, sl_error *error) {
    *opened = NULL;
    SL_TRY(sl_settings_check(settings, error));
    sl_engine *engine = calloc(1, sizeof *engine);
    if (!engine) {
        return SL_FAIL_MEMORY(error);
    }
    /* The systems are small, and the workers already fill the cores. */
    openblas_set_num_threads(1);
    engine->settings = *settings;
    engine->settings.options.device = NULL;
    sl_code code = open_devices(engine, &settings->options, error);
    if (code != SL_OK) {
        sl_engine_close(engine);
        return code;
    }
    *opened = engine;
    return SL_OK;
}

sl_code sl_engine_open(const sl_options *options, sl_engine **opened, sl_error *error) {
    const sl_settings settings = sl_settings_make(options);
    return sl_engine_open_with(&settings, opened, error);
}

const sl_settings *sl_engine_settings(const sl_engine *engine) {
    return &engine->settings;
}

void sl_engine_close(sl_engine *engine) {
    if (engine && engine->cpu) {
        engine->cpu->close(engine->cpu);
    }
    if (engine && engine->opencl) {
        engine->opencl->close(engine->opencl);
    }
    free(engine);
}

static const sl_device *device_of(const sl_engine *engine) {
    return engine->opencl ? engine->opencl : engine->cpu;
}

sl_backend sl_engine_backend(const sl_engine *engine) {
    return device_of(engine)->backend;
}

const char *sl_engine_device(const sl_engine *engine) {
    return device_of(engine)->name;
}

const char *sl_engine_reason(const sl_engine *engine) {
    return engine->reason.text;
}

size_t sl_engine_batch_points(const sl_engine *engine) {
    return device_of(engine)->job_bytes / SL_JOB_BYTES_A_POINT;
}

size_t sl_engine_share(sl_engine *engine, size_t wanted) {
    return engine->opencl ? sl_device_share(engine->opencl, wanted) : wanted;
}

sl_code sl_worker_open(sl_engine *engine, sl_worker **opened, sl_error *error) {
    sl_worker *worker = *opened = calloc(1, sizeof *worker);
    if (!worker) {
        return SL_FAIL_MEMORY(error);
    }
    worker->engine = engine;
    sl_code code = engine->cpu->open_queue(engine->cpu, &worker->cpu, error);
    if (code != SL_OK) {
        free(worker);
        *opened = NULL;
        return code;
    }
    sl_error why;
    if (engine->opencl &&
        engine->opencl->open_queue(engine->opencl, &worker->opencl, &why) != SL_OK) {
        worker->opencl = NULL;
        sl_worker_drop_device(worker, &why);
    }
    return SL_OK;
}

static void add_seconds(sl_statistics *statistics, const sl_queue *queue) {
    for (int stage = 0; queue && stage < SL_STAGE_COUNT; stage++) {
        statistics->seconds[stage] += queue->seconds[stage];
    }
}

void sl_worker_drop_device(sl_worker *worker, const sl_error *error) {
    worker->statistics.device_failures++;
    worker->statistics.device_error = *error;
    add_seconds(&worker->statistics, worker->opencl);
    if (worker->opencl) {
        worker->opencl->close(worker->opencl);
    }
    worker->opencl = NULL;
}

sl_statistics sl_worker_statistics(const sl_worker *worker) {
    sl_statistics statistics = worker->statistics;
    add_seconds(&statistics, worker->cpu);
    add_seconds(&statistics, worker->opencl);
    return statistics;
}

double sl_worker_kernel_seconds(const sl_worker *worker) {
    sl_statistics queues = {0};
    add_seconds(&queues, worker->cpu);
    add_seconds(&queues, worker->opencl);
    double seconds = 0;
    for (int stage = 0; stage < SL_STAGE_COUNT; stage++) {
        seconds += stage == SL_STAGE_TRANSFER ? 0 : queues.seconds[stage];
    }
    return seconds;
}

void sl_worker_close(sl_worker *worker) {
    if (!worker) {
        return;
    }
    if (worker->opencl) {
        worker->opencl->close(worker->opencl);
    }
    worker->cpu->close(worker->cpu);
    sl_arena_free(&worker->arena);
    sl_arena_free(&worker->scratch);
    free(worker);
}
