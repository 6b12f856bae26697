#include "base/dispatch.h"

#define SL_ANY_DEGREE
#define SL_ROUTINE SL_DISPATCHED __attribute__((noinline)) static
#include "backend/cpu/kernels.h"
#include "kernels/all.h"

#define DEFINE(NAME, name)                                                                         \
    SL_DISPATCHED static void run_##name(sl_team team, int degree) {                               \
        sl_kernel_##name(team, sl_degree_in_range(degree));                                        \
    }
SL_KERNELS(DEFINE)

#define LIST(NAME, name) run_##name,
sl_cpu_kernel *const sl_cpu_general_kernels[] = {SL_KERNELS(LIST)};
