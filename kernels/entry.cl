/* The OpenCL entry points: a work-group of SL_TEAM work-items for each task.
 * Built with SL_TEAM, SL_LANES and SL_DEGREE defined. */
#include "kernels/all.h"

#define SL_ENTRY(NAME, name)                                                                       \
    __kernel __attribute__((reqd_work_group_size(SL_TEAM, 1, 1))) void sl_##name##_entry(          \
        __global char *memory, long tasks) {                                                       \
        __local double shared[SL_TEAM];                                                            \
        sl_team team = {memory, tasks, (int)get_group_id(0),                                       \
                        SL_TEAM == 1 ? 0 : (int)get_local_id(0), shared};                          \
        sl_kernel_##name(team, SL_DEGREE);                                                         \
    }

/* NOLINTNEXTLINE(readability-non-const-parameter): the memory is written through the team */
SL_KERNELS(SL_ENTRY)
