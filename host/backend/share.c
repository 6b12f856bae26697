#include "backend/backend.h"
#include "base/vector.h"

enum {
    LEAST_JOB_BYTES = 16 << 20, /* with less, launches would take longer than their work */
    JOBS_A_BLOCK = 2            /* room for the stack that fills a job up, and for growing */
};

/* No queue grows past most_bytes, so together they cannot outgrow the device. */
size_t sl_device_share(sl_device *device, size_t wanted) {
    if (device->all_bytes == 0) {
        return wanted;
    }
    size_t least = JOBS_A_BLOCK * SL_MIN(device->job_bytes, (size_t)LEAST_JOB_BYTES);
    size_t queues = SL_MAX(SL_MIN(wanted, device->all_bytes / least), (size_t)1);
    device->most_bytes = SL_MIN(device->most_bytes, device->all_bytes / queues);
    device->job_bytes = SL_MIN(device->job_bytes, device->most_bytes / JOBS_A_BLOCK);
    return queues;
}
