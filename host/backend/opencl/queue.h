/* An sl_queue on an OpenCL device. */
#ifndef SL_BACKEND_OPENCL_QUEUE_H
#define SL_BACKEND_OPENCL_QUEUE_H

#include "backend/backend.h"

/* `device` is an sl_cl_device. The queue shares no command queue or kernel with another. */
sl_code sl_cl_queue_open(sl_device *device, sl_queue **opened, sl_error *error);

#endif
