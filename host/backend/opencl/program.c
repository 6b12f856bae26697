#include "backend/opencl/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backend/opencl/cache.h"
#include "backend/opencl/status.h"

#include "embedded/sl_kernel_source.h"

#define ENTRY_NAME(NAME, name) "sl_" #name "_entry",
static const char *const entry_names[] = {SL_KERNELS(ENTRY_NAME)};

sl_code sl_cl_program_kernel(cl_program program, sl_kernel which, cl_kernel *kernel,
                             sl_error *error) {
    cl_int status;
    *kernel = clCreateKernel(program, entry_names[which], &status);
    return sl_cl_check(status, "clCreateKernel", error);
}

static void discard(sl_cl_device *device) {
    if (device->program) {
        clReleaseProgram(device->program);
        device->program = NULL;
    }
}

static bool build_from_cache(sl_cl_device *device, uint64_t key, const char *flags) {
    size_t size;
    unsigned char *binary = sl_cl_cache_load(key, &size);
    if (!binary) {
        return false;
    }
    device->program = clCreateProgramWithBinary(device->context, 1, &device->info.id, &size,
                                                (const unsigned char *[]){binary}, NULL, NULL);
    if (device->program &&
        clBuildProgram(device->program, 1, &device->info.id, flags, NULL, NULL) != CL_SUCCESS) {
        discard(device);
    }
    free(binary);
    return device->program != NULL;
}

static void store_in_cache(cl_program program, uint64_t key) {
    size_t size = 0;
    clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
    unsigned char *binary = size > 0 ? malloc(size) : NULL;
    if (binary && clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL) ==
                      CL_SUCCESS) {
        sl_cl_cache_store(key, binary, size);
    }
    free(binary);
}

/* Quotes the first error in the compiler's log. */
static sl_code fail_to_build(const sl_cl_device *device, cl_int status, sl_error *error) {
    size_t size = 0;
    clGetProgramBuildInfo(device->program, device->info.id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = calloc(size + 1, 1);
    if (!log) {
        return SL_FAIL_MEMORY(error);
    }
    clGetProgramBuildInfo(device->program, device->info.id, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    const char *line = strcasestr(log, "error");
    line = line ? line : log;
    while (line > log && line[-1] != '\n') {
        line--;
    }
    sl_error call;
    sl_cl_explain(status, "clBuildProgram", &call);
    sl_error_set(error, "%s%s%.*s", call.text, *line ? ": " : "", (int)strcspn(line, "\n"), line);
    free(log);
    return SL_ERROR_DEVICE;
}

static sl_code build(sl_cl_device *device, int degree, sl_error *error) {
    const sl_cl_info *info = &device->info;
    /* Oclgrind cannot run the noalias intrinsic that inlining leaves for a returned struct. */
    const char *quirk = strcmp(info->platform, "Oclgrind") == 0 ? " -Dalways_inline=noinline" : "";
    char flags[128];
    snprintf(flags, sizeof flags, "-cl-std=CL1.2 -DSL_TEAM=%d -DSL_LANES=%d -DSL_DEGREE=%d%s",
             device->base.team, device->base.lanes, degree, quirk);
    uint64_t key = sl_cl_cache_key((const char *[]){sl_kernel_source, flags, info->platform,
                                                    info->name, info->version, info->driver, NULL});
    if (build_from_cache(device, key, flags)) {
        return SL_OK;
    }
    cl_int status;
    device->program = clCreateProgramWithSource(
        device->context, 1, (const char *[]){sl_kernel_source}, &sl_kernel_source_size, &status);
    SL_TRY(sl_cl_check(status, "clCreateProgramWithSource", error));
    status = clBuildProgram(device->program, 1, &info->id, flags, NULL, NULL);
    if (status != CL_SUCCESS) {
        return fail_to_build(device, status, error);
    }
    store_in_cache(device->program, key);
    return SL_OK;
}

/* Lowers `largest` to the work-group size that the most demanding kernel allows. */
static sl_code limit_group(const sl_cl_device *device, size_t *largest, sl_error *error) {
    for (sl_kernel which = 0; which < SL_KERNEL_COUNT; which++) {
        cl_kernel kernel;
        size_t size = 0;
        SL_TRY(sl_cl_program_kernel(device->program, which, &kernel, error));
        cl_int status = clGetKernelWorkGroupInfo(kernel, device->info.id, CL_KERNEL_WORK_GROUP_SIZE,
                                                 sizeof size, &size, NULL);
        clReleaseKernel(kernel);
        SL_TRY(sl_cl_check(status, "clGetKernelWorkGroupInfo", error));
        *largest = size < *largest ? size : *largest;
    }
    return SL_OK;
}

sl_code sl_cl_program_build(sl_cl_device *device, int degree, sl_error *error) {
    size_t largest = device->info.largest_group;
    do {
        while (device->base.team > 1 && (size_t)device->base.team > largest) {
            device->base.team /= 2;
        }
        discard(device);
        SL_TRY(build(device, degree, error));
        SL_TRY(limit_group(device, &largest, error));
    } while (device->base.team > 1 && (size_t)device->base.team > largest);
    return SL_OK;
}
