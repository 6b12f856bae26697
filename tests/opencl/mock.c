/* Preloaded in front of the ICD loader, this shows a real device as others, and makes calls fail.
 *
 *   MOCK_DEVICES  what to show, with commas between: "gpu", "igpu" or "cpu", each with any of
 *                 "-fp32" (no doubles), "-busy" (gives no context), "-narrow" (kernels allow teams
 *                 of 24), "-small" (buffers of 64 KiB), "-empty" (no memory), "-tight" (256 MiB),
 *                 "-vast" (32 GiB) and "-slow" (commands seem to run for the first few questions
 * after a flush) MOCK_DRIVER   the driver's version MOCK_FAIL     CALL:N fails that call from its
 * Nth time on; with "kernel" for CALL, launches are accepted, do nothing, and only their events
 * tell MOCK_SKIP     the entry point of a kernel that does nothing on the first device to be
 * opened, and is said to have run MOCK_LOG      a file that gets a line for each call
 */
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#pragma GCC visibility push(default)
#include <CL/cl.h>
#pragma GCC visibility pop

#define REAL(call) (__extension__(__typeof__(&(call))) dlsym(RTLD_NEXT, #call))
#define FAILS() fails(__func__, "")
#define PASS(call, ...) (FAILS() ? CL_OUT_OF_RESOURCES : REAL(call)(__VA_ARGS__))
#define MAKE(call, status, ...) (FAILS() ? refuse(status) : REAL(call)(__VA_ARGS__, status))
#define ANSWER(type, value) answer(&(type){value}, sizeof(type), size, out)

/* The handle of a mock device points to its description. */
static char devices[8][32];
static cl_device_id real_device;

static int contexts; /* opened so far */
static bool slow;
static _Thread_local int questions_left; /* until a slow device admits that it is done */

static const char *setting(const char *name, const char *otherwise) {
    const char *value = getenv(name);
    return value ? value : otherwise;
}

static bool fails(const char *call, const char *detail) {
    static atomic_long calls;
    const char *plan = setting("MOCK_FAIL", "");
    size_t length = strlen(call);
    bool failing = strncmp(plan, call, length) == 0 && plan[length] == ':' &&
                   ++calls >= strtol(plan + length + 1, NULL, 10);
    FILE *log = fopen(setting("MOCK_LOG", ""), "a");
    if (log) {
        fprintf(log, "%s%s %s\n", failing ? "failed-" : "", call, detail);
        fclose(log);
    }
    return failing;
}

static void *refuse(cl_int *status) {
    if (status) {
        *status = CL_OUT_OF_RESOURCES;
    }
    return NULL;
}

static cl_int answer(const void *value, size_t needed, size_t size, void *out) {
    if (size < needed) {
        return CL_INVALID_VALUE;
    }
    memcpy(out, value, needed);
    return CL_SUCCESS;
}

static bool is(cl_device_id device, const char *word) {
    return strstr((const char *)device, word) != NULL;
}

static cl_ulong memory_of(cl_device_id device) {
    if (is(device, "-empty")) {
        return 0;
    }
    if (is(device, "-tight")) {
        return 256 << 20;
    }
    return (cl_ulong)(is(device, "-vast") ? 32 : 4) << 30;
}

/* The parameters are named for what they are here, not as in OpenCL's header. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

/* Only the first platform that has a CPU device shows any. */
cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type type, cl_uint room, cl_device_id *ids,
                      cl_uint *count) {
    static cl_platform_id chosen;
    (void)type;
    if (FAILS() || (chosen && chosen != platform) ||
        REAL(clGetDeviceIDs)(platform, CL_DEVICE_TYPE_CPU, 1, &real_device, NULL) != CL_SUCCESS) {
        return CL_DEVICE_NOT_FOUND;
    }
    chosen = platform;
    const char *list = setting("MOCK_DEVICES", "cpu");
    for (*count = 0; *list && *count < room && *count < 8; ++*count) {
        int length = (int)strcspn(list, ",");
        snprintf(devices[*count], sizeof *devices, "Mock %u %.*s", *count, length, list);
        ids[*count] = (cl_device_id)devices[*count];
        list += length + (list[length] == ',');
    }
    return CL_SUCCESS;
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t size, void *out,
                       size_t *needed) {
    const char *driver = setting("MOCK_DRIVER", "1");
    switch (what) {
    case CL_DEVICE_NAME:
        return answer(device, sizeof *devices, size, out);
    case CL_DRIVER_VERSION:
        return answer(driver, strlen(driver) + 1, size, out);
    case CL_DEVICE_TYPE:
        return ANSWER(cl_device_type, is(device, "gpu") ? CL_DEVICE_TYPE_GPU : CL_DEVICE_TYPE_CPU);
    case CL_DEVICE_HOST_UNIFIED_MEMORY:
        return ANSWER(cl_bool, !is(device, " gpu"));
    case CL_DEVICE_DOUBLE_FP_CONFIG:
        return ANSWER(cl_device_fp_config, is(device, "-fp32") ? 0 : CL_FP_INF_NAN);
    case CL_DEVICE_MAX_MEM_ALLOC_SIZE:
        return ANSWER(cl_ulong, is(device, "-small") ? 1 << 16 : 1 << 30);
    case CL_DEVICE_GLOBAL_MEM_SIZE:
        return ANSWER(cl_ulong, memory_of(device));
    default:
        return REAL(clGetDeviceInfo)(real_device, what, size, out, needed);
    }
}

cl_context clCreateContext(const cl_context_properties *properties, cl_uint count,
                           const cl_device_id *ids,
                           void (*notify)(const char *, const void *, size_t, void *), void *data,
                           cl_int *status) {
    contexts++;
    slow = is(*ids, "-slow");
    return is(*ids, "-busy")
               ? refuse(status)
               : MAKE(clCreateContext, status, properties, count, &real_device, notify, data);
}

cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **texts,
                                     const size_t *sizes, cl_int *status) {
    return MAKE(clCreateProgramWithSource, status, context, count, texts, sizes);
}

cl_program clCreateProgramWithBinary(cl_context context, cl_uint count, const cl_device_id *ids,
                                     const size_t *sizes, const unsigned char **binaries,
                                     cl_int *statuses, cl_int *status) {
    (void)ids;
    return MAKE(clCreateProgramWithBinary, status, context, count, &real_device, sizes, binaries,
                statuses);
}

cl_int clBuildProgram(cl_program program, cl_uint count, const cl_device_id *ids, const char *flags,
                      void (*notify)(cl_program, void *), void *data) {
    (void)ids;
    return fails(__func__, flags)
               ? CL_BUILD_PROGRAM_FAILURE
               : REAL(clBuildProgram)(program, count, &real_device, flags, notify, data);
}

cl_int clGetProgramBuildInfo(cl_program program, cl_device_id device, cl_program_build_info what,
                             size_t size, void *out, size_t *needed) {
    static const char log[] = "a.h:1: warning: this\nb.h:2: error: that\n1 error generated.\n";
    (void)program, (void)device, (void)what;
    if (needed) {
        *needed = sizeof log;
    }
    return out ? answer(log, sizeof log, size, out) : CL_SUCCESS;
}

cl_kernel clCreateKernel(cl_program program, const char *name, cl_int *status) {
    return MAKE(clCreateKernel, status, program, name);
}

cl_int clGetKernelWorkGroupInfo(cl_kernel kernel, cl_device_id device,
                                cl_kernel_work_group_info what, size_t size, void *out,
                                size_t *needed) {
    return is(device, "-narrow")
               ? ANSWER(size_t, 24)
               : REAL(clGetKernelWorkGroupInfo)(kernel, real_device, what, size, out, needed);
}

cl_command_queue clCreateCommandQueue(cl_context context, cl_device_id device,
                                      cl_command_queue_properties properties, cl_int *status) {
    (void)device;
    return MAKE(clCreateCommandQueue, status, context, real_device, properties);
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                      cl_int *status) {
    char detail[64];
    snprintf(detail, sizeof detail, "%zu %s", size,
             flags & CL_MEM_ALLOC_HOST_PTR ? "pinned" : "device");
    return fails(__func__, detail) ? refuse(status)
                                   : REAL(clCreateBuffer)(context, flags, size, host, status);
}

void *clEnqueueMapBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                         cl_map_flags flags, size_t offset, size_t size, cl_uint count,
                         const cl_event *after, cl_event *event, cl_int *status) {
    return MAKE(clEnqueueMapBuffer, status, queue, buffer, blocking, flags, offset, size, count,
                after, event);
}

cl_int clEnqueueWriteBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                            size_t size, const void *host, cl_uint count, const cl_event *after,
                            cl_event *event) {
    return PASS(clEnqueueWriteBuffer, queue, buffer, blocking, offset, size, host, count, after,
                event);
}

cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                           size_t size, void *host, cl_uint count, const cl_event *after,
                           cl_event *event) {
    return PASS(clEnqueueReadBuffer, queue, buffer, blocking, offset, size, host, count, after,
                event);
}

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                              const size_t *offset, const size_t *items, const size_t *team,
                              cl_uint count, const cl_event *after, cl_event *event) {
    char name[64] = "";
    clGetKernelInfo(kernel, CL_KERNEL_FUNCTION_NAME, sizeof name, name, NULL);
    if (contexts == 1 && strcmp(name, setting("MOCK_SKIP", "none")) == 0) {
        fails("skipped", name);
        return REAL(clEnqueueBarrierWithWaitList)(queue, count, after, event);
    }
    return fails("kernel", "") ? REAL(clEnqueueMarkerWithWaitList)(queue, count, after, event)
                               : PASS(clEnqueueNDRangeKernel, queue, kernel, dimensions, offset,
                                      items, team, count, after, event);
}

cl_int clFlush(cl_command_queue queue) {
    questions_left = slow ? 3 : 0;
    return PASS(clFlush, queue);
}

/* A marker stands for a launch that failed on the device. Questions about a command that is under
 * way are not counted, since their number varies. */
cl_int clGetEventInfo(cl_event event, cl_event_info what, size_t size, void *out, size_t *needed) {
    if (questions_left > 0) {
        questions_left--;
        fails("asked-early", "");
        return ANSWER(cl_int, CL_RUNNING);
    }
    cl_int state = CL_COMPLETE;
    REAL(clGetEventInfo)(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state, &state, NULL);
    if (state > CL_COMPLETE) {
        return ANSWER(cl_int, state);
    }
    cl_command_type type = 0;
    REAL(clGetEventInfo)(event, CL_EVENT_COMMAND_TYPE, sizeof type, &type, NULL);
    return type == CL_COMMAND_MARKER ? ANSWER(cl_int, CL_OUT_OF_RESOURCES)
                                     : PASS(clGetEventInfo, event, what, size, out, needed);
}

cl_int clFinish(cl_command_queue queue) {
    if (questions_left > 0) {
        fails("spun", "");
    }
    cl_int status = REAL(clFinish)(queue);
    return FAILS() ? CL_OUT_OF_RESOURCES : status;
}

#define RELEASE(call, type)                                                                        \
    cl_int call(type object) {                                                                     \
        return PASS(call, object);                                                                 \
    }
RELEASE(clReleaseContext, cl_context)
RELEASE(clReleaseProgram, cl_program)
RELEASE(clReleaseKernel, cl_kernel)
RELEASE(clReleaseCommandQueue, cl_command_queue)
RELEASE(clReleaseMemObject, cl_mem)
RELEASE(clReleaseEvent, cl_event)

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
