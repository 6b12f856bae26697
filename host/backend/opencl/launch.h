/* Enqueuing a kernel, in a way that PoCL survives. */
#ifndef SL_BACKEND_OPENCL_LAUNCH_H
#define SL_BACKEND_OPENCL_LAUNCH_H

#include "backend/opencl/device.h"

/* A command queue with kernel objects of its own. It must not move while it is open. */
typedef struct sl_cl_launcher {
    sl_cl_device *device;
    cl_command_queue commands;
    cl_kernel kernels[SL_KERNEL_COUNT];
    struct sl_cl_launcher *next;
} sl_cl_launcher;

/* Close the launcher even if this fails. */
sl_code sl_cl_launcher_open(sl_cl_launcher *launcher, sl_cl_device *device, sl_error *error);
void sl_cl_launcher_close(sl_cl_launcher *launcher);

/* Enqueues one team for each of the `count` tasks at the offset `tasks` in `block`. */
cl_int sl_cl_launch(sl_cl_launcher *launcher, sl_kernel which, cl_mem block, cl_long tasks,
                    size_t count, cl_event *event);

#endif
