/* The CPU path: the kernels, compiled as C, run on the calling thread in its own memory. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backend/backend.h"
#include "backend/cpu/kernels.h"
#include "base/clock.h"
#include "base/error.h"
#include "kernels/lanes.h"

enum {
    JOB_BYTES = 1 << 20,  /* small, so that a job's data stays in cache from kernel to kernel */
    KEPT_BYTES = 64 << 20 /* a larger block is given back when a job needs much less */
};

typedef struct {
    sl_device base;
    int degree;
    sl_cpu_kernel *const *kernels;
} cpu_device;

typedef struct {
    sl_queue base;
    size_t capacity;
} cpu_queue;

static sl_code reserve(sl_queue *base, size_t mirrored, size_t bytes, sl_error *error) {
    (void)mirrored;
    cpu_queue *queue = (cpu_queue *)base;
    if (bytes <= queue->capacity &&
        (queue->capacity <= KEPT_BYTES || bytes > queue->capacity / 4)) {
        return SL_OK;
    }
    free(base->memory);
    size_t capacity = ((bytes < KEPT_BYTES / 2 ? 2 * bytes : bytes) + 64) / 64 * 64;
    base->memory = aligned_alloc(64, capacity);
    queue->capacity = base->memory ? capacity : 0;
    return base->memory ? SL_OK : SL_FAIL_MEMORY(error);
}

/* The mirror is the device's memory. */
static void transfer(sl_queue *queue, size_t offset, size_t bytes) {
    (void)queue;
    (void)offset;
    (void)bytes;
}

static void run(sl_queue *queue, sl_kernel kernel, size_t tasks, size_t count, sl_stage stage) {
    const cpu_device *device = (const cpu_device *)queue->device;
    double start = sl_clock_now();
    for (size_t task = 0; task < count; task++) {
        sl_team team = {.memory = queue->memory, .tasks = (sl_offset)tasks, .task = (int)task};
        device->kernels[kernel](team, device->degree);
    }
    queue->seconds[stage] += sl_clock_now() - start;
}

static sl_code wait_for(sl_queue *queue, sl_error *error) {
    (void)queue;
    (void)error;
    return SL_OK;
}

static void close_queue(sl_queue *queue) {
    free(queue->memory);
    free(queue);
}

static sl_code open_queue(sl_device *device, sl_queue **opened, sl_error *error) {
    cpu_queue *queue = calloc(1, sizeof *queue);
    if (!queue) {
        return SL_FAIL_MEMORY(error);
    }
    queue->base = (sl_queue){.device = device,
                             .reserve = reserve,
                             .upload = transfer,
                             .download = transfer,
                             .run = run,
                             .wait = wait_for,
                             .close = close_queue};
    *opened = &queue->base;
    return SL_OK;
}

static void close_device(sl_device *device) {
    free(device);
}

/* The processor's model, where the system tells it. */
static void read_name(char *name, size_t size) {
    snprintf(name, size, "CPU");
    FILE *file = fopen("/proc/cpuinfo", "r");
    if (!file) {
        return;
    }
    char line[256];
    while (fgets(line, sizeof line, file)) {
        const char *value = strstr(line, ": ");
        if (value && strncmp(line, "model name", strlen("model name")) == 0) {
            snprintf(name, size, "%.*s", (int)strcspn(value + 2, "\n"), value + 2);
            break;
        }
    }
    fclose(file);
}

sl_code sl_cpu_open(const sl_options *options, sl_device **opened, sl_error *error) {
    cpu_device *device = calloc(1, sizeof *device);
    if (!device) {
        return SL_FAIL_MEMORY(error);
    }
    device->degree = options->degree_v;
    device->kernels = device->degree == 3 ? sl_cpu_cubic_kernels : sl_cpu_general_kernels;
    device->base = (sl_device){.backend = SL_BACKEND_CPU,
                               .team = SL_TEAM,
                               .lanes = SL_LANES,
                               .job_bytes = JOB_BYTES,
                               .most_bytes = SIZE_MAX,
                               .open_queue = open_queue,
                               .close = close_device};
    read_name(device->base.name, sizeof device->base.name);
    *opened = &device->base;
    return SL_OK;
}
