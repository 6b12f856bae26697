/* PoCL loads a kernel anew for each launch that is wider than those before it. If an earlier launch
 * of that kernel is still running, it loses count of their users, and aborts the process in
 * pocl_release_dlhandle_cache() (seen in version 3.1). So on PoCL such a launch runs alone. They
 * grow rare as a run goes on, and other drivers launch with no lock. */
#include "backend/opencl/launch.h"

#include <pthread.h>
#include <string.h>

#include "backend/opencl/program.h"
#include "backend/opencl/status.h"

enum {
    SURELY_KEPT = 64 /* PoCL unloads all but the 128 kernels that it used last */
};

/* PoCL's table belongs to the process, so these do too. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static sl_cl_launcher *pocl_launchers;
static size_t loads;

static bool is_pocl(const sl_cl_device *device) {
    return strcmp(device->info.platform, "Portable Computing Language") == 0;
}

sl_code sl_cl_launcher_open(sl_cl_launcher *launcher, sl_cl_device *device, sl_error *error) {
    cl_int status;
    *launcher = (sl_cl_launcher){.device = device};
    launcher->commands =
        clCreateCommandQueue(device->context, device->info.id, CL_QUEUE_PROFILING_ENABLE, &status);
    SL_TRY(sl_cl_check(status, "clCreateCommandQueue", error));
    for (sl_kernel which = 0; which < SL_KERNEL_COUNT; which++) {
        SL_TRY(sl_cl_program_kernel(device->program, which, &launcher->kernels[which], error));
    }
    if (is_pocl(device)) {
        pthread_mutex_lock(&lock);
        launcher->next = pocl_launchers;
        pocl_launchers = launcher;
        pthread_mutex_unlock(&lock);
    }
    return SL_OK;
}

void sl_cl_launcher_close(sl_cl_launcher *launcher) {
    pthread_mutex_lock(&lock);
    for (sl_cl_launcher **link = &pocl_launchers; *link; link = &(*link)->next) {
        if (*link == launcher) {
            *link = launcher->next;
            break;
        }
    }
    pthread_mutex_unlock(&lock);
    for (int i = 0; i < SL_KERNEL_COUNT && launcher->kernels[i]; i++) {
        clReleaseKernel(launcher->kernels[i]);
    }
    if (launcher->commands) {
        clReleaseCommandQueue(launcher->commands);
    }
}

static cl_int enqueue(sl_cl_launcher *launcher, sl_kernel which, size_t count, cl_event *event) {
    size_t team = (size_t)launcher->device->base.team;
    size_t items = count * team;
    return clEnqueueNDRangeKernel(launcher->commands, launcher->kernels[which], 1, NULL, &items,
                                  &team, 0, NULL, event);
}

/* A command that fails meanwhile is reported to its own queue, by its event. */
static cl_int enqueue_on_pocl(sl_cl_launcher *launcher, sl_kernel which, size_t count,
                              cl_event *event) {
    pthread_mutex_lock(&lock);
    sl_cl_history *history = &launcher->device->history[which];
    bool alone = count > history->widest || loads - history->loads > SURELY_KEPT;
    for (sl_cl_launcher *other = pocl_launchers; alone && other; other = other->next) {
        clFinish(other->commands);
    }
    cl_int status = enqueue(launcher, which, count, event);
    if (status == CL_SUCCESS) {
        if (alone) {
            clFinish(launcher->commands);
            history->widest = count;
            loads++;
        }
        history->loads = loads;
    }
    pthread_mutex_unlock(&lock);
    return status;
}

cl_int sl_cl_launch(sl_cl_launcher *launcher, sl_kernel which, cl_mem block, cl_long tasks,
                    size_t count, cl_event *event) {
    cl_int status = clSetKernelArg(launcher->kernels[which], 0, sizeof(cl_mem), &block);
    if (status == CL_SUCCESS) {
        status = clSetKernelArg(launcher->kernels[which], 1, sizeof tasks, &tasks);
    }
    if (status != CL_SUCCESS) {
        return status;
    }
    return (is_pocl(launcher->device) ? enqueue_on_pocl : enqueue)(launcher, which, count, event);
}
