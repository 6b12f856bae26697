/* Laying out one launch of the kernels in a queue's memory.
 *
 * A job is planned twice by the same code: dry, to learn how large each region is, and then for
 * real. Regions that travel together lie together, so that transfers are few and large. */
#ifndef SL_LOFT_PLAN_JOB_H
#define SL_LOFT_PLAN_JOB_H

#include "backend/backend.h"
#include "kernels/portable.h"

/* The first regions are the kernels' task lists, numbered as sl_kernel. */
typedef enum {
    SL_REGION_GROUPS = SL_KERNEL_COUNT, /* of the batched solver */
    SL_REGION_STRIPS,
    SL_REGION_SURFACE_INPUT,
    SL_REGION_ROW_INPUT,
    SL_REGION_SOLVED, /* goes both ways */
    SL_REGION_ROW_OUTPUT,
    SL_REGION_CURVES,
    SL_REGION_MATRICES,
    SL_REGION_SURFACE_OUTPUT,
    SL_REGION_TABLES, /* from here on, the host sees nothing */
    SL_REGION_NODES,
    SL_REGION_SCRATCH,
    SL_REGION_COUNT
} sl_region;

typedef struct {
    sl_queue *queue;
    bool dry;
    size_t start[SL_REGION_COUNT], used[SL_REGION_COUNT];
    size_t tasks[SL_KERNEL_COUNT];
    size_t scratch[SL_KERNEL_COUNT]; /* kernels run one after another, and reuse the region */
    int open_groups;                 /* of the solver task that is being filled */
    sl_offset open_scratch;
} sl_job;

/* Begins the dry run. */
sl_job sl_job_begin(sl_queue *queue);
size_t sl_job_bytes(const sl_job *job);
/* Ends the dry run, and makes room for the real one. */
sl_code sl_job_reserve(sl_job *job, sl_error *error);

sl_offset sl_job_take(sl_job *job, sl_region region, size_t bytes);
sl_offset sl_job_put(sl_job *job, sl_region region, const void *data, size_t bytes);
/* Memory that one task uses only while it runs. */
sl_offset sl_job_scratch(sl_job *job, sl_kernel kernel, size_t bytes);
void sl_job_add(sl_job *job, sl_kernel kernel, const void *task, size_t size);
/* The regions first..last, as one transfer. */
void sl_job_upload(const sl_job *job, int first, int last);
void sl_job_download(const sl_job *job, int first, int last);
void sl_job_run(const sl_job *job, sl_kernel kernel, sl_stage stage);

#define SL_JOB_AT(type, job, offset) ((type *)((job)->queue->memory + (offset)))

#endif
