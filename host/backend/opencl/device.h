/* An open OpenCL device. */
#ifndef SL_BACKEND_OPENCL_DEVICE_H
#define SL_BACKEND_OPENCL_DEVICE_H

#include "backend/backend.h"
#include "backend/opencl/survey.h"

/* What launch.c remembers of a kernel. */
typedef struct {
    size_t widest; /* the most tasks in one launch */
    size_t loads;  /* of all kernels, up to its latest launch */
} sl_cl_history;

typedef struct {
    sl_device base;
    sl_cl_info info;
    bool copies; /* between the mirror and the device; otherwise kernels work in the mirror */
    cl_context context;
    cl_program program;
    sl_cl_history history[SL_KERNEL_COUNT];
} sl_cl_device;

#endif
