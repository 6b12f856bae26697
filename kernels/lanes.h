/* SL_LANES doubles worked on side by side: one on a GPU, a vector register of four on a CPU. */
#ifndef SL_KERNELS_LANES_H
#define SL_KERNELS_LANES_H

#include "kernels/quad.h"

#define SL_MOST_LANES 4
#ifndef SL_LANES
#define SL_LANES SL_MOST_LANES
#endif

#if SL_LANES == 1
typedef double sl_lanes;
#define SL_SPREAD(x) ((double)(x))
#define SL_LANES_OF(each) ((each)[0])
#define SL_LOAD(address) (*(address))
#define SL_STORE(value, address) (*(address) = (value))
#define SL_LANES_MAX sl_larger
#define SL_LANES_SQRT sqrt
#else
typedef sl_quad sl_lanes;
#define SL_SPREAD SL_QUAD_ALL
#define SL_LANES_OF SL_QUAD_OF
#define SL_LOAD SL_QUAD_LOAD
#define SL_STORE SL_QUAD_STORE
#define SL_LANES_MAX sl_quad_max
#define SL_LANES_SQRT sl_quad_sqrt
#endif

/* Loops over `count` doubles, SL_LANES at a time. Arrays are padded to allow it. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `i` is being declared */
#define SL_LANES_FOR(i, team, count)                                                               \
    for (int i = (team).member * SL_LANES; (i) < (count); (i) += SL_TEAM * SL_LANES)
/* NOLINTEND(bugprone-macro-parentheses) */

SL_INLINE double sl_lanes_sum(sl_lanes x) {
    double each[SL_LANES];
    SL_STORE(x, each);
    double sum = 0;
    for (int lane = 0; lane < SL_LANES; lane++) {
        sum += each[lane];
    }
    return sum;
}

#endif
