/* Four doubles as one value, on every device: a point and a 0, or four neighbours in an array. */
#ifndef SL_KERNELS_QUAD_H
#define SL_KERNELS_QUAD_H

#include "kernels/portable.h"

#ifdef __OPENCL_VERSION__
typedef double4 sl_quad;
#define SL_QUAD(a, b, c, d) ((double4)(a, b, c, d))
#define SL_PART(quad, i) ((quad).s##i)
#define SL_QUAD_LOAD(address) vload4(0, address)
#define SL_QUAD_STORE(value, address) vstore4(value, 0, address)
#else
typedef double sl_quad __attribute__((vector_size(32)));
typedef double sl_unaligned_quad __attribute__((vector_size(32), aligned(8)));
#define SL_QUAD(a, b, c, d) ((sl_quad){a, b, c, d})
#define SL_PART(quad, i) ((quad)[i])
#define SL_QUAD_LOAD(address) (*(const sl_unaligned_quad *)(address))
#define SL_QUAD_STORE(value, address) (*(sl_unaligned_quad *)(address) = (value))
#endif

/* The sum of each of four. */
SL_INLINE sl_quad sl_quad_sums(sl_quad a, sl_quad b, sl_quad c, sl_quad d) {
    sl_quad ab = SL_QUAD(SL_PART(a, 0), SL_PART(b, 0), SL_PART(a, 2), SL_PART(b, 2)) +
                 SL_QUAD(SL_PART(a, 1), SL_PART(b, 1), SL_PART(a, 3), SL_PART(b, 3));
    sl_quad cd = SL_QUAD(SL_PART(c, 0), SL_PART(d, 0), SL_PART(c, 2), SL_PART(d, 2)) +
                 SL_QUAD(SL_PART(c, 1), SL_PART(d, 1), SL_PART(c, 3), SL_PART(d, 3));
    return SL_QUAD(SL_PART(ab, 0), SL_PART(ab, 1), SL_PART(cd, 0), SL_PART(cd, 1)) +
           SL_QUAD(SL_PART(ab, 2), SL_PART(ab, 3), SL_PART(cd, 2), SL_PART(cd, 3));
}

SL_INLINE double sl_quad_sum(sl_quad a) {
    return (SL_PART(a, 0) + SL_PART(a, 1)) + (SL_PART(a, 2) + SL_PART(a, 3));
}

/* The larger of two in each place; b where either is NaN. */
SL_INLINE sl_quad sl_quad_max(sl_quad a, sl_quad b) {
#ifdef __OPENCL_VERSION__
    return a > b ? a : b;
#else
    __typeof__(a > b) larger = a > b;
    return (sl_quad)((larger & (__typeof__(larger))a) | (~larger & (__typeof__(larger))b));
#endif
}

/* The largest of each of four. */
SL_INLINE sl_quad sl_quad_maxima(sl_quad a, sl_quad b, sl_quad c, sl_quad d) {
    sl_quad ab = sl_quad_max(SL_QUAD(SL_PART(a, 0), SL_PART(b, 0), SL_PART(a, 2), SL_PART(b, 2)),
                             SL_QUAD(SL_PART(a, 1), SL_PART(b, 1), SL_PART(a, 3), SL_PART(b, 3)));
    sl_quad cd = sl_quad_max(SL_QUAD(SL_PART(c, 0), SL_PART(d, 0), SL_PART(c, 2), SL_PART(d, 2)),
                             SL_QUAD(SL_PART(c, 1), SL_PART(d, 1), SL_PART(c, 3), SL_PART(d, 3)));
    return sl_quad_max(SL_QUAD(SL_PART(ab, 0), SL_PART(ab, 1), SL_PART(cd, 0), SL_PART(cd, 1)),
                       SL_QUAD(SL_PART(ab, 2), SL_PART(ab, 3), SL_PART(cd, 2), SL_PART(cd, 3)));
}

/* Whether any of the four is below 0. */
SL_INLINE bool sl_quad_any_negative(sl_quad a) {
    double low = SL_PART(a, 0) < SL_PART(a, 2) ? SL_PART(a, 0) : SL_PART(a, 2);
    double high = SL_PART(a, 1) < SL_PART(a, 3) ? SL_PART(a, 1) : SL_PART(a, 3);
    return (low < high ? low : high) < 0;
}

#endif
