#include "base/dispatch.h"

#define SL_ROUTINE SL_DISPATCHED __attribute__((noinline)) static
#include "backend/cpu/kernels.h"
#include "kernels/all.h"

#define DEFINE(NAME, name)                                                                         \
    SL_DISPATCHED static void run_##name(sl_team team, int degree) {                               \
        (void)degree;                                                                              \
        sl_kernel_##name(team, 3);                                                                 \
    }
SL_KERNELS(DEFINE)

#define LIST(NAME, name) run_##name,
sl_cpu_kernel *const sl_cpu_cubic_kernels[] = {SL_KERNELS(LIST)};
