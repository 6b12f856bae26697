/* SL_LANES doubles worked on side by side: one on a GPU, a vector register of four on a CPU. */
#ifndef SL_KERNELS_LANES_H
#define SL_KERNELS_LANES_H

#include "kernels/portable.h"

#define SL_MOST_LANES 4
#ifndef SL_LANES
#define SL_LANES SL_MOST_LANES
#endif

#if SL_LANES == 1
typedef double sl_lanes;
#define SL_SPREAD(x) ((double)(x))
#define SL_LOAD(address) (*(address))
#define SL_STORE(value, address) (*(address) = (value))
#elif defined(__OPENCL_VERSION__)
typedef double4 sl_lanes;
#define SL_SPREAD(x) ((double4)(x))
#define SL_LOAD(address) vload4(0, address)
#define SL_STORE(value, address) vstore4(value, 0, address)
#else
typedef double sl_lanes __attribute__((vector_size(32)));
typedef double sl_unaligned_lanes __attribute__((vector_size(32), aligned(8)));
#define SL_SPREAD(x) ((sl_lanes){x, x, x, x})
#define SL_LOAD(address) (*(const sl_unaligned_lanes *)(address))
#define SL_STORE(value, address) (*(sl_unaligned_lanes *)(address) = (value))
#endif

/* Loops over `count` doubles, SL_LANES at a time. Arrays are padded to allow it. */
#define SL_LANES_FOR(i, team, count)                                                               \
    for (int i = (team).member * SL_LANES; (i) < (count); (i) += SL_TEAM * SL_LANES)

SL_INLINE sl_lanes sl_lanes_sqrt(sl_lanes x) {
#if SL_LANES == 1 || defined(__OPENCL_VERSION__)
    return sqrt(x);
#else
    return (sl_lanes){sqrt(x[0]), sqrt(x[1]), sqrt(x[2]), sqrt(x[3])};
#endif
}

/* The larger of two in each lane; b where either is NaN. */
SL_INLINE sl_lanes sl_lanes_max(sl_lanes a, sl_lanes b) {
#if SL_LANES == 1 || defined(__OPENCL_VERSION__)
    return a > b ? a : b;
#else
    __typeof__(a > b) larger = a > b;
    return (sl_lanes)((larger & (__typeof__(larger))a) | (~larger & (__typeof__(larger))b));
#endif
}

SL_INLINE double sl_lanes_sum(sl_lanes x) {
    double each[SL_LANES];
    SL_STORE(x, each);
    double sum = 0;
    for (int lane = 0; lane < SL_LANES; lane++) {
        sum += each[lane];
    }
    return sum;
}

SL_INLINE double sl_lanes_worst(sl_lanes x) {
    double each[SL_LANES];
    SL_STORE(x, each);
    double worst = each[0];
    for (int lane = 1; lane < SL_LANES; lane++) {
        worst = sl_worse(worst, each[lane]);
    }
    return worst;
}

#endif
