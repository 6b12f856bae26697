/* Every kernel, in the order of a fit. X(NAME, name) stands for sl_kernel_name() in name.h. */
#ifndef SL_KERNELS_LIST_H
#define SL_KERNELS_LIST_H

#define SL_KERNELS(X)                                                                              \
    X(MATCH, match)                                                                                \
    X(SPANS, spans)                                                                                \
    X(STIFFNESS, stiffness)                                                                        \
    X(BASIS, basis)                                                                                \
    X(SOLVE, solve)                                                                                \
    X(STRAY, stray)                                                                                \
    X(NODES, nodes)                                                                                \
    X(MEASURE, measure)                                                                            \
    X(GRID, grid)                                                                                  \
    X(VOXELS, voxels)

#endif
