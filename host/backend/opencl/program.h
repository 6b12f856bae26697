/* Building the embedded kernels for a device. */
#ifndef SL_BACKEND_OPENCL_PROGRAM_H
#define SL_BACKEND_OPENCL_PROGRAM_H

#include "backend/opencl/device.h"

/* Sets device->program, from the cache if it can. Halves the device's team until every kernel
 * fits in a work-group of that size. */
sl_code sl_cl_program_build(sl_cl_device *device, int degree, sl_error *error);

sl_code sl_cl_program_kernel(cl_program program, sl_kernel which, cl_kernel *kernel,
                             sl_error *error);

#endif
