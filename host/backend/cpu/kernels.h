/* The kernels, compiled as C. Each table is in the order of kernels/list.h. Both give the same
 * bits. Their files include nothing of the host's, so that they are seldom compiled again. */
#ifndef SL_BACKEND_CPU_KERNELS_H
#define SL_BACKEND_CPU_KERNELS_H

#include "kernels/portable.h"

typedef void sl_cpu_kernel(sl_team team, int degree);

extern sl_cpu_kernel *const sl_cpu_cubic_kernels[];   /* for degree 3, with their loops unrolled */
extern sl_cpu_kernel *const sl_cpu_general_kernels[]; /* for any degree */

#endif
