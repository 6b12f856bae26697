/* The machine's OpenCL devices, and the order in which to try them. */
#ifndef SL_BACKEND_OPENCL_SURVEY_H
#define SL_BACKEND_OPENCL_SURVEY_H

#include <CL/cl.h>

#include "stackloft/core.h"

/* From the worst to the best. */
typedef enum {
    SL_CL_CPU,
    SL_CL_ACCELERATOR,
    SL_CL_INTEGRATED_GPU,
    SL_CL_GPU
} sl_cl_kind;

extern const char *const sl_cl_kind_names[];

/* What a device says of itself. The texts are printable. */
typedef struct {
    cl_platform_id platform_id;
    cl_device_id id;
    char name[256], platform[256], version[256], driver[256];
    sl_cl_kind kind;
    bool shares_memory; /* with the host */
    cl_uint compute_units;
    cl_ulong memory, largest_buffer;
    size_t largest_group;
    const char *flaw; /* why the kernels cannot run on it, or NULL */
} sl_cl_info;

enum {
    SL_CL_MAX_DEVICES = 64
};

typedef struct {
    int count;
    sl_cl_info devices[SL_CL_MAX_DEVICES];
} sl_cl_survey;

/* Lists the devices of every platform, in a block to free(). Fails if there is none. */
sl_code sl_cl_survey_take(sl_cl_survey **survey, sl_error *error);

/* Why the options rule out the device at `index`, or NULL if they do not. */
const char *sl_cl_survey_objection(const sl_cl_survey *survey, int index,
                                   const sl_options *options);

/* Writes the indices of the devices with no objection, the first choice first; returns how many. */
int sl_cl_survey_rank(const sl_cl_survey *survey, const sl_options *options,
                      int order[SL_CL_MAX_DEVICES]);

#endif
