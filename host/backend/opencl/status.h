/* OpenCL's status codes as errors. */
#ifndef SL_BACKEND_OPENCL_STATUS_H
#define SL_BACKEND_OPENCL_STATUS_H

#include <CL/cl.h>

#include "base/error.h"

/* Writes "`call` gave NAME (number)" into `error`. */
void sl_cl_explain(cl_int status, const char *call, sl_error *error);

/* SL_OK for CL_SUCCESS, else SL_ERROR_DEVICE. */
static inline sl_code sl_cl_check(cl_int status, const char *call, sl_error *error) {
    if (status == CL_SUCCESS) {
        return SL_OK;
    }
    sl_cl_explain(status, call, error);
    return SL_ERROR_DEVICE;
}

#endif
