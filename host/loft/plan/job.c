#include "loft/plan/job.h"

#include <string.h>

#include "base/vector.h"

static size_t aligned(size_t bytes) {
    return (bytes + 63) / 64 * 64;
}

sl_job sl_job_begin(sl_queue *queue) {
    return (sl_job){.queue = queue, .dry = true};
}

size_t sl_job_bytes(const sl_job *job) {
    size_t bytes = 0;
    for (int region = 0; region < SL_REGION_COUNT; region++) {
        bytes += aligned(job->used[region]);
    }
    return bytes;
}

sl_code sl_job_reserve(sl_job *job, sl_error *error) {
    sl_job real = {.queue = job->queue};
    for (int region = 1; region < SL_REGION_COUNT; region++) {
        real.start[region] = real.start[region - 1] + aligned(job->used[region - 1]);
    }
    size_t bytes = sl_job_bytes(job);
    *job = real;
    return job->queue->reserve(job->queue, job->start[SL_REGION_TABLES], bytes, error);
}

/* Lists are packed; arrays each start a cache line. */
static sl_offset take(sl_job *job, int region, size_t bytes) {
    size_t offset = job->start[region] + job->used[region];
    job->used[region] += region <= SL_REGION_GROUPS ? bytes : aligned(bytes);
    return (sl_offset)offset;
}

static sl_offset put(sl_job *job, int region, const void *data, size_t bytes) {
    sl_offset offset = take(job, region, bytes);
    if (!job->dry) {
        memcpy(job->queue->memory + offset, data, bytes);
    }
    return offset;
}

sl_offset sl_job_take(sl_job *job, sl_region region, size_t bytes) {
    return take(job, region, bytes);
}

sl_offset sl_job_put(sl_job *job, sl_region region, const void *data, size_t bytes) {
    return put(job, region, data, bytes);
}

sl_offset sl_job_scratch(sl_job *job, sl_kernel kernel, size_t bytes) {
    /* The CPU path runs its tasks one at a time, so they can all use the same, cached, bytes. */
    size_t offset = job->queue->device->backend == SL_BACKEND_CPU ? 0 : job->scratch[kernel];
    job->scratch[kernel] = offset + aligned(bytes);
    job->used[SL_REGION_SCRATCH] = SL_MAX(job->used[SL_REGION_SCRATCH], job->scratch[kernel]);
    return (sl_offset)(job->start[SL_REGION_SCRATCH] + offset);
}

void sl_job_add(sl_job *job, sl_kernel kernel, const void *task, size_t size) {
    put(job, kernel, task, size);
    job->tasks[kernel]++;
}

static size_t extent(const sl_job *job, int first, int last) {
    return job->start[last] + job->used[last] - job->start[first];
}

void sl_job_upload(const sl_job *job, int first, int last) {
    job->queue->upload(job->queue, job->start[first], extent(job, first, last));
}

void sl_job_download(const sl_job *job, int first, int last) {
    job->queue->download(job->queue, job->start[first], extent(job, first, last));
}

void sl_job_run(const sl_job *job, sl_kernel kernel, sl_stage stage) {
    if (job->tasks[kernel]) {
        job->queue->run(job->queue, kernel, job->start[kernel], job->tasks[kernel], stage);
    }
}
