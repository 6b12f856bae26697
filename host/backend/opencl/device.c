#include "backend/opencl/device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backend/opencl/program.h"
#include "backend/opencl/queue.h"
#include "backend/opencl/status.h"
#include "base/vector.h"

enum {
    GPU_TEAM = 64,
    CPU_LANES = 4,
    CPU_JOB_BYTES = 16 << 20, /* stays in the last level of cache */
    GPU_JOB_BYTES = 256 << 20,
    GPU_JOB_SHARE = 128, /* of its memory, so that 64 workers' jobs take half of it */
    PINNED_SHARE = 4     /* of the host's memory */
};

/* The system cannot page pinned memory out, and counts it against a job's limit. */
static cl_ulong most_pinned_bytes(void) {
    const cl_ulong ceiling = (cl_ulong)4 << 30;
    long pages = sysconf(_SC_PHYS_PAGES);
    if (pages <= 0) {
        return ceiling;
    }
    return SL_MIN((cl_ulong)pages * (cl_ulong)sysconf(_SC_PAGESIZE) / PINNED_SHARE, ceiling);
}

/* Half of a device is left to its driver, a screen and other programs. A queue that copies has a
 * pinned mirror, which is at most as large as its block. */
static cl_ulong room_for_all_queues(const sl_cl_device *device) {
    cl_ulong room = SL_MIN(device->info.memory / 2, SIZE_MAX / 2);
    return device->copies ? SL_MIN(room, most_pinned_bytes()) : room;
}

/* `shape` is "gpu", "cpu", or NULL for what suits the device. */
static void lay_out(sl_cl_device *device, const char *shape) {
    const sl_cl_info *info = &device->info;
    bool wide = shape ? strcmp(shape, "gpu") == 0 : info->kind != SL_CL_CPU;
    device->copies = !info->shares_memory || (shape && wide);
    cl_ulong room = room_for_all_queues(device);
    cl_ulong most = SL_MIN(info->largest_buffer, room);
    cl_ulong job = info->kind == SL_CL_CPU ? 0 : info->memory / GPU_JOB_SHARE;
    job = SL_MAX(CPU_JOB_BYTES, SL_MIN(job, GPU_JOB_BYTES));
    device->base.team = wide ? GPU_TEAM : 1;
    device->base.lanes = wide ? 1 : CPU_LANES;
    device->base.most_bytes = (size_t)most;
    device->base.job_bytes = (size_t)SL_MIN(job, most);
    device->base.all_bytes = info->kind == SL_CL_CPU ? 0 : (size_t)room;
}

static void close_device(sl_device *base) {
    sl_cl_device *device = (sl_cl_device *)base;
    if (device->program) {
        clReleaseProgram(device->program);
    }
    if (device->context) {
        clReleaseContext(device->context);
    }
    free(device);
}

typedef struct {
    const sl_options *options;
    const char *shape;      /* as for lay_out() */
    sl_device_trial *trial; /* or NULL */
} request;

static sl_code open_device(const sl_cl_info *info, const request *asked, sl_device **opened,
                           sl_error *error) {
    sl_cl_device *device = malloc(sizeof *device);
    if (!device) {
        return SL_FAIL_MEMORY(error);
    }
    *device = (sl_cl_device){
        .base = {.backend = SL_BACKEND_OPENCL,
                 .open_queue = sl_cl_queue_open,
                 .close = close_device},
        .info = *info,
    };
    snprintf(device->base.name, sizeof device->base.name, "%s", info->name);
    lay_out(device, asked->shape);
    cl_int status;
    cl_context_properties on[] = {CL_CONTEXT_PLATFORM, (cl_context_properties)info->platform_id, 0};
    device->context = clCreateContext(on, 1, &info->id, NULL, NULL, &status);
    sl_code code = sl_cl_check(status, "clCreateContext", error);
    if (code == SL_OK) {
        code = sl_cl_program_build(device, asked->options->degree_v, error);
    }
    /* Oclgrind is a simulator for watching the kernels, and would take many seconds over a trial.
     */
    if (code == SL_OK && asked->trial && strcmp(info->platform, "Oclgrind") != 0) {
        code = asked->trial(&device->base, asked->options, error);
    }
    if (code != SL_OK) {
        close_device(&device->base);
        return code;
    }
    *opened = &device->base;
    return SL_OK;
}

static void pass_over(const sl_cl_survey *survey, int index, const char *why, sl_error *reasons) {
    sl_error before = *reasons;
    sl_error_set(reasons, "%s%sdevice %d (%s): %s", before.text, before.text[0] ? "; " : "", index,
                 survey->devices[index].name, why);
}

/* A device that cannot be opened, as when another process holds it, yields to the next. */
static sl_code open_best(const sl_cl_survey *survey, const request *asked, sl_device **device,
                         sl_error *error) {
    const sl_options *options = asked->options;
    sl_error reasons = {""};
    int order[SL_CL_MAX_DEVICES];
    int count = sl_cl_survey_rank(survey, options, order);
    for (int i = 0; i < count; i++) {
        sl_error why;
        if (open_device(&survey->devices[order[i]], asked, device, &why) == SL_OK) {
            return SL_OK;
        }
        pass_over(survey, order[i], why.text, &reasons);
    }
    for (int i = 0; i < survey->count; i++) {
        const char *objection = sl_cl_survey_objection(survey, i, options);
        if (objection) {
            pass_over(survey, i, objection, &reasons);
        }
    }
    if (options->device) {
        return SL_FAIL(error, SL_ERROR_DEVICE, "no usable OpenCL device matches '%s': %s",
                       options->device, reasons.text);
    }
    return SL_FAIL(error, SL_ERROR_DEVICE, "no usable OpenCL %s: %s",
                   options->backend == SL_BACKEND_AUTO ? "GPU" : "device", reasons.text);
}

sl_code sl_opencl_open_tried(const sl_options *options, sl_device_trial *trial, sl_device **device,
                             sl_error *error) {
    *device = NULL;
    const char *shape = getenv("STACKLOFT_OPENCL_SHAPE");
    shape = shape && *shape ? shape : NULL;
    if (shape && strcmp(shape, "gpu") != 0 && strcmp(shape, "cpu") != 0) {
        return SL_FAIL(error, SL_ERROR_DEVICE,
                       "STACKLOFT_OPENCL_SHAPE is '%s', but must be gpu or cpu", shape);
    }
    sl_cl_survey *survey;
    SL_TRY(sl_cl_survey_take(&survey, error));
    sl_code code = open_best(survey, &(request){options, shape, trial}, device, error);
    free(survey);
    return code;
}

sl_code sl_opencl_open(const sl_options *options, sl_device **device, sl_error *error) {
    return sl_opencl_open_tried(options, NULL, device, error);
}
