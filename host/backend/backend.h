/* Where kernels run. A queue owns one block of device memory with a mirror on the host; kernels
 * find their tasks and arrays in it by offset. The CPU and OpenCL both stand behind this. */
#ifndef SL_BACKEND_BACKEND_H
#define SL_BACKEND_BACKEND_H

#include "kernels/list.h"
#include "stackloft/core.h"

#define SL_KERNEL_ID(NAME, name) SL_KERNEL_##NAME,
typedef enum {
    SL_KERNELS(SL_KERNEL_ID) SL_KERNEL_COUNT
} sl_kernel;
#undef SL_KERNEL_ID

typedef struct sl_device sl_device;
typedef struct sl_queue sl_queue;

/* Shared by all threads. Its kernels are built for the options' degree_v. */
struct sl_device {
    sl_backend backend;
    char name[256];
    int team;          /* work-items that share a task: SL_TEAM in the kernels */
    int lanes;         /* rows that one work-item solves side by side: SL_LANES */
    size_t job_bytes;  /* the size of block that the device works best with */
    size_t most_bytes; /* the largest block that a queue may hold */
    size_t all_bytes;  /* what all queues together may hold; 0 if that is the host's own memory */
    sl_code (*open_queue)(sl_device *device, sl_queue **queue, sl_error *error);
    void (*close)(sl_device *device);
};

/* Belongs to one thread. Commands run in order, and may only start once they are enqueued: the
 * host must not touch the mirror between enqueuing one and wait(), which reports any failure. */
struct sl_queue {
    const sl_device *device;
    char *memory;                   /* the mirror, aligned to 64 bytes */
    double seconds[SL_STAGE_COUNT]; /* running totals, by the stage that run() was told */
    /* Makes room for `bytes`, of which only the first `mirrored` ever reach the host. The contents
     * are undefined afterwards. Fails with SL_ERROR_MEMORY if the host has no room. */
    sl_code (*reserve)(sl_queue *queue, size_t mirrored, size_t bytes, sl_error *error);
    void (*upload)(sl_queue *queue, size_t offset, size_t bytes);
    void (*download)(sl_queue *queue, size_t offset, size_t bytes);
    /* Runs one team on each of the `count` tasks that start at the offset `tasks`. */
    void (*run)(sl_queue *queue, sl_kernel kernel, size_t tasks, size_t count, sl_stage stage);
    sl_code (*wait)(sl_queue *queue, sl_error *error);
    void (*close)(sl_queue *queue);
};

sl_code sl_cpu_open(const sl_options *options, sl_device **opened, sl_error *error);

/* Divides the device's memory among `wanted` queues, before any is opened. Returns how many it has
 * room for, which is at least 1. */
size_t sl_device_share(sl_device *device, size_t wanted);

/* Opens the OpenCL device that `backend`, `device` and `device_turn` ask for. With
 * SL_BACKEND_AUTO and no `device` only a GPU will do. The error says why each was passed over. */
sl_code sl_opencl_open(const sl_options *options, sl_device **device, sl_error *error);

/* The same, but a device for which `trial` fails is passed over too. */
typedef sl_code sl_device_trial(sl_device *device, const sl_options *options, sl_error *error);
sl_code sl_opencl_open_tried(const sl_options *options, sl_device_trial *trial, sl_device **device,
                             sl_error *error);

#endif
