/* A device that copies gets a buffer of its own, and the mirror is a second, pinned buffer that
 * stays mapped. On any other the buffer is made over the mirror itself: run() unmaps it for the
 * kernels, wait() maps it back, and no byte moves. */
#include "backend/opencl/queue.h"

#include <stdlib.h>
#include <time.h>

#include "backend/opencl/launch.h"
#include "backend/opencl/status.h"
#include "base/vector.h"

enum {
    PAGE = 4096, /* drivers share host memory only in whole pages */
    MIRROR_ALIGNMENT = 64,
    MAX_PENDING = 64,
    SHORTEST_NAP = 20000, /* nanoseconds */
    LONGEST_NAP = 1000000
};

typedef struct {
    sl_queue base;
    const sl_cl_device *device;
    sl_cl_launcher launcher;
    cl_mem block, pinned;
    size_t block_bytes, pinned_bytes, mirrored;
    char *mapping; /* of `pinned` if the device copies, else of `block`; NULL while unmapped */
    int pending;   /* commands whose outcome and time are still to be collected */
    cl_event events[MAX_PENDING];
    sl_stage stages[MAX_PENDING];
    cl_int failure; /* the first since wait(); nothing more is enqueued after it */
    const char *failed_call;
} cl_queue;

static bool note(cl_queue *queue, cl_int status, const char *call) {
    if (status != CL_SUCCESS && queue->failure == CL_SUCCESS) {
        queue->failure = status;
        queue->failed_call = call;
    }
    return status == CL_SUCCESS;
}

static sl_code report(cl_queue *queue, sl_error *error) {
    cl_int failure = queue->failure;
    queue->failure = CL_SUCCESS;
    return sl_cl_check(failure, queue->failed_call, error);
}

static double event_seconds(cl_event event) {
    cl_ulong start = 0;
    cl_ulong end = 0;
    cl_int status =
        clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_START, sizeof start, &start, NULL);
    clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_END, sizeof end, &end, NULL);
    return status == CL_SUCCESS && end > start ? 1e-9 * (double)(end - start) : 0;
}

static bool is_under_way(cl_event event) {
    cl_int state = CL_COMPLETE;
    cl_int status =
        clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state, &state, NULL);
    return status == CL_SUCCESS && state > CL_COMPLETE;
}

/* Some GPU drivers spin in clFinish(), on a core that another worker could use. So the thread
 * sleeps until the last command has ended, in naps that grow with the wait. It leaves failures to
 * finish(). */
static void sleep_until_done(const cl_queue *queue) {
    if (queue->pending == 0 || queue->device->info.kind == SL_CL_CPU ||
        clFlush(queue->launcher.commands) != CL_SUCCESS) {
        return;
    }
    struct timespec nap = {.tv_nsec = SHORTEST_NAP};
    while (is_under_way(queue->events[queue->pending - 1])) {
        nanosleep(&nap, NULL);
        nap.tv_nsec = SL_MIN(nap.tv_nsec + nap.tv_nsec / 4, LONGEST_NAP);
    }
}

/* clFinish() may succeed after a command has failed, so each is asked how it ended. */
static void finish(cl_queue *queue) {
    sleep_until_done(queue);
    note(queue, clFinish(queue->launcher.commands), "clFinish");
    for (int i = 0; i < queue->pending; i++) {
        cl_int outcome = CL_COMPLETE;
        note(queue,
             clGetEventInfo(queue->events[i], CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof outcome,
                            &outcome, NULL),
             "clGetEventInfo");
        note(queue, outcome, "a command on the device");
        queue->base.seconds[queue->stages[i]] += event_seconds(queue->events[i]);
        clReleaseEvent(queue->events[i]);
    }
    queue->pending = 0;
}

/* Where the next command's event goes, or NULL after a failure. */
static cl_event *next_event(cl_queue *queue, sl_stage stage) {
    if (queue->pending == MAX_PENDING) {
        finish(queue);
    }
    queue->stages[queue->pending] = stage;
    return queue->failure == CL_SUCCESS ? &queue->events[queue->pending] : NULL;
}

static void map(cl_queue *queue, cl_mem buffer, size_t bytes) {
    cl_event *event = next_event(queue, SL_STAGE_TRANSFER);
    if (event) {
        cl_int status;
        queue->mapping =
            clEnqueueMapBuffer(queue->launcher.commands, buffer, CL_FALSE,
                               CL_MAP_READ | CL_MAP_WRITE, 0, bytes, 0, NULL, event, &status);
        queue->pending += note(queue, status, "clEnqueueMapBuffer");
    }
}

static void unmap(cl_queue *queue, cl_mem buffer) {
    if (queue->mapping) {
        note(queue,
             clEnqueueUnmapMemObject(queue->launcher.commands, buffer, queue->mapping, 0, NULL,
                                     NULL),
             "clEnqueueUnmapMemObject");
        queue->mapping = NULL;
    }
}

static void upload(sl_queue *base, size_t offset, size_t bytes) {
    cl_queue *queue = (cl_queue *)base;
    cl_event *event = queue->device->copies && bytes ? next_event(queue, SL_STAGE_TRANSFER) : NULL;
    if (event) {
        cl_int status = clEnqueueWriteBuffer(queue->launcher.commands, queue->block, CL_FALSE,
                                             offset, bytes, base->memory + offset, 0, NULL, event);
        queue->pending += note(queue, status, "clEnqueueWriteBuffer");
    }
}

static void download(sl_queue *base, size_t offset, size_t bytes) {
    cl_queue *queue = (cl_queue *)base;
    cl_event *event = queue->device->copies && bytes ? next_event(queue, SL_STAGE_TRANSFER) : NULL;
    if (event) {
        cl_int status = clEnqueueReadBuffer(queue->launcher.commands, queue->block, CL_FALSE,
                                            offset, bytes, base->memory + offset, 0, NULL, event);
        queue->pending += note(queue, status, "clEnqueueReadBuffer");
    }
}

static void run(sl_queue *base, sl_kernel which, size_t tasks, size_t count, sl_stage stage) {
    cl_queue *queue = (cl_queue *)base;
    if (count == 0) {
        return;
    }
    if (!queue->device->copies) {
        unmap(queue, queue->block);
    }
    cl_event *event = next_event(queue, stage);
    if (event) {
        cl_int status =
            sl_cl_launch(&queue->launcher, which, queue->block, (cl_long)tasks, count, event);
        queue->pending += note(queue, status, "launching a kernel");
    }
}

static sl_code wait(sl_queue *base, sl_error *error) {
    cl_queue *queue = (cl_queue *)base;
    if (!queue->device->copies && queue->block && !queue->mapping) {
        map(queue, queue->block, queue->mirrored);
    }
    finish(queue);
    return report(queue, error);
}

static void release(cl_queue *queue, cl_mem *buffer, size_t *bytes) {
    if (*buffer) {
        if (buffer == &queue->pinned || !queue->device->copies) {
            unmap(queue, *buffer);
            queue->base.memory = NULL;
        }
        finish(queue);
        clReleaseMemObject(*buffer);
        *buffer = NULL;
        *bytes = 0;
    }
}

/* Half as much again as before, if that is enough and allowed, in whole pages. */
static size_t grown(const cl_queue *queue, size_t had, size_t needed) {
    size_t bytes = SL_MAX(needed, had + had / 2);
    return SL_MIN((bytes + PAGE - 1) / PAGE * PAGE, queue->base.device->most_bytes);
}

static sl_code create(cl_queue *queue, cl_mem_flags flags, size_t bytes, void *host, cl_mem *buffer,
                      sl_error *error) {
    cl_int status;
    *buffer =
        clCreateBuffer(queue->device->context, CL_MEM_READ_WRITE | flags, bytes, host, &status);
    return status == CL_OUT_OF_HOST_MEMORY ? SL_FAIL_MEMORY(error)
                                           : sl_cl_check(status, "clCreateBuffer", error);
}

static sl_code reserve_copied(cl_queue *queue, size_t mirrored, size_t bytes, sl_error *error) {
    if (bytes > queue->block_bytes) {
        size_t size = grown(queue, queue->block_bytes, bytes);
        release(queue, &queue->block, &queue->block_bytes);
        SL_TRY(create(queue, 0, size, NULL, &queue->block, error));
        queue->block_bytes = size;
    }
    if (mirrored + MIRROR_ALIGNMENT > queue->pinned_bytes || !queue->mapping) {
        size_t size = grown(queue, queue->pinned_bytes, mirrored + MIRROR_ALIGNMENT);
        release(queue, &queue->pinned, &queue->pinned_bytes);
        SL_TRY(create(queue, CL_MEM_ALLOC_HOST_PTR, size, NULL, &queue->pinned, error));
        map(queue, queue->pinned, size);
        SL_TRY(wait(&queue->base, error));
        queue->pinned_bytes = size;
        queue->base.memory = queue->mapping + -(uintptr_t)queue->mapping % MIRROR_ALIGNMENT;
    }
    return SL_OK;
}

static void CL_CALLBACK free_mirror(cl_mem buffer, void *mirror) {
    (void)buffer;
    free(mirror);
}

static sl_code reserve_shared(cl_queue *queue, size_t mirrored, size_t bytes, sl_error *error) {
    if (bytes > queue->block_bytes) {
        size_t size = grown(queue, queue->block_bytes, bytes);
        release(queue, &queue->block, &queue->block_bytes);
        void *mirror;
        if (posix_memalign(&mirror, PAGE, size) != 0) {
            return SL_FAIL_MEMORY(error);
        }
        sl_code code = create(queue, CL_MEM_USE_HOST_PTR, size, mirror, &queue->block, error);
        /* Only the driver knows when a failed device has let go of the memory. */
        if (code == SL_OK) {
            code = sl_cl_check(clSetMemObjectDestructorCallback(queue->block, free_mirror, mirror),
                               "clSetMemObjectDestructorCallback", error);
        }
        if (code != SL_OK) {
            release(queue, &queue->block, &queue->block_bytes);
            free(mirror);
            return code;
        }
        queue->block_bytes = size;
        queue->base.memory = mirror;
        queue->mirrored = 0;
    }
    if (mirrored > queue->mirrored) {
        unmap(queue, queue->block);
        queue->mirrored = SL_MIN(grown(queue, queue->mirrored, mirrored), queue->block_bytes);
    }
    return queue->mapping ? SL_OK : wait(&queue->base, error);
}

static sl_code reserve(sl_queue *base, size_t mirrored, size_t bytes, sl_error *error) {
    cl_queue *queue = (cl_queue *)base;
    mirrored = SL_MAX(mirrored, 1); /* OpenCL has no empty buffers */
    bytes = SL_MAX(bytes, mirrored);
    size_t most = base->device->most_bytes;
    if (bytes > most || (queue->device->copies && mirrored + MIRROR_ALIGNMENT > most)) {
        return SL_FAIL(error, SL_ERROR_DEVICE, "%zu bytes do not fit in the device's %zu", bytes,
                       most);
    }
    return (queue->device->copies ? reserve_copied : reserve_shared)(queue, mirrored, bytes, error);
}

static void close_queue(sl_queue *base) {
    cl_queue *queue = (cl_queue *)base;
    release(queue, &queue->block, &queue->block_bytes);
    release(queue, &queue->pinned, &queue->pinned_bytes);
    sl_cl_launcher_close(&queue->launcher);
    free(queue);
}

sl_code sl_cl_queue_open(sl_device *device, sl_queue **opened, sl_error *error) {
    cl_queue *queue = malloc(sizeof *queue);
    if (!queue) {
        return SL_FAIL_MEMORY(error);
    }
    *queue = (cl_queue){
        .base = {.device = device,
                 .reserve = reserve,
                 .upload = upload,
                 .download = download,
                 .run = run,
                 .wait = wait,
                 .close = close_queue},
        .device = (const sl_cl_device *)device,
    };
    sl_code code = sl_cl_launcher_open(&queue->launcher, (sl_cl_device *)device, error);
    if (code != SL_OK) {
        close_queue(&queue->base);
        return code;
    }
    *opened = &queue->base;
    return SL_OK;
}
