#include "backend/opencl/status.h"

#define NAMED(status)                                                                              \
    case status:                                                                                   \
        return #status

/* Those that a correct program can meet. */
static const char *status_name(cl_int status) {
    switch (status) {
        NAMED(CL_DEVICE_NOT_FOUND);
        NAMED(CL_DEVICE_NOT_AVAILABLE);
        NAMED(CL_COMPILER_NOT_AVAILABLE);
        NAMED(CL_MEM_OBJECT_ALLOCATION_FAILURE);
        NAMED(CL_OUT_OF_RESOURCES);
        NAMED(CL_OUT_OF_HOST_MEMORY);
        NAMED(CL_BUILD_PROGRAM_FAILURE);
        NAMED(CL_MAP_FAILURE);
        NAMED(CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST);
        NAMED(CL_INVALID_COMMAND_QUEUE);
        NAMED(CL_INVALID_WORK_GROUP_SIZE);
        NAMED(CL_INVALID_BUFFER_SIZE);
    default:
        return "an OpenCL error";
    }
}

void sl_cl_explain(cl_int status, const char *call, sl_error *error) {
    sl_error_set(error, "%s gave %s (%d)", call, status_name(status), status);
}
