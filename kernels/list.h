/* Every kernel. X(NAME, name) stands for the function sl_kernel_name() in kernels/name.h. */
#ifndef SL_KERNELS_LIST_H
#define SL_KERNELS_LIST_H

#define SL_KERNELS(X) X(GRID, grid)

#endif
