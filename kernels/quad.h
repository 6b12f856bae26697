/* Four doubles as one value, on every device: a point and a 0, or four neighbours in an array. */
#ifndef SL_KERNELS_QUAD_H
#define SL_KERNELS_QUAD_H

#include "kernels/portable.h"

#ifdef __OPENCL_VERSION__
typedef double4 sl_quad;
typedef long4 sl_quad_bits;
#define SL_QUAD_BITS as_long4
#define SL_QUAD_FROM_BITS as_double4
#define SL_QUAD(a, b, c, d) ((double4)(a, b, c, d))
#define SL_PART(quad, i) ((quad).s##i)
#define SL_QUAD_LOAD(address) vload4(0, address)
#define SL_QUAD_STORE(value, address) vstore4(value, 0, address)
#else
typedef double sl_quad __attribute__((vector_size(32)));
typedef int64_t sl_quad_bits __attribute__((vector_size(32)));
typedef double sl_unaligned_quad __attribute__((vector_size(32), aligned(8)));
#define SL_QUAD_BITS(quad) ((sl_quad_bits)(quad))
#define SL_QUAD_FROM_BITS(bits) ((sl_quad)(bits))
#define SL_QUAD(a, b, c, d) ((sl_quad){a, b, c, d})
#define SL_PART(quad, i) ((quad)[i])
#define SL_QUAD_LOAD(address) (*(const sl_unaligned_quad *)(address))
#define SL_QUAD_STORE(value, address) (*(sl_unaligned_quad *)(address) = (value))
#endif

#define SL_QUAD_ALL(x) SL_QUAD(x, x, x, x)
#define SL_QUAD_OF(each) SL_QUAD((each)[0], (each)[1], (each)[2], (each)[3])
#define SL_QUAD_ZERO SL_QUAD_ALL(0.0)
#define SL_QUAD_NO_BITS SL_QUAD_BITS(SL_QUAD_ZERO)

/* Parts i and j of a, interleaved with those of b. */
#define SL_QUAD_ZIP(a, b, i, j) SL_QUAD(SL_PART(a, i), SL_PART(b, i), SL_PART(a, j), SL_PART(b, j))
/* Parts i and j of a, then those of b. */
#define SL_QUAD_JOIN(a, b, i, j) SL_QUAD(SL_PART(a, i), SL_PART(a, j), SL_PART(b, i), SL_PART(b, j))

SL_INLINE void sl_quad_transpose(sl_quad *four) {
    sl_quad even[2] = {SL_QUAD_ZIP(four[0], four[1], 0, 2), SL_QUAD_ZIP(four[2], four[3], 0, 2)};
    sl_quad odd[2] = {SL_QUAD_ZIP(four[0], four[1], 1, 3), SL_QUAD_ZIP(four[2], four[3], 1, 3)};
    four[0] = SL_QUAD_JOIN(even[0], even[1], 0, 1);
    four[1] = SL_QUAD_JOIN(odd[0], odd[1], 0, 1);
    four[2] = SL_QUAD_JOIN(even[0], even[1], 2, 3);
    four[3] = SL_QUAD_JOIN(odd[0], odd[1], 2, 3);
}

/* The sum of each of four. */
SL_INLINE sl_quad sl_quad_sums(sl_quad a, sl_quad b, sl_quad c, sl_quad d) {
    sl_quad ab = SL_QUAD_ZIP(a, b, 0, 2) + SL_QUAD_ZIP(a, b, 1, 3);
    sl_quad cd = SL_QUAD_ZIP(c, d, 0, 2) + SL_QUAD_ZIP(c, d, 1, 3);
    return SL_QUAD_JOIN(ab, cd, 0, 1) + SL_QUAD_JOIN(ab, cd, 2, 3);
}

SL_INLINE double sl_quad_sum(sl_quad a) {
    return (SL_PART(a, 0) + SL_PART(a, 1)) + (SL_PART(a, 2) + SL_PART(a, 3));
}

SL_INLINE double sl_quad_part(sl_quad a, int i) {
    double each[4];
    SL_QUAD_STORE(a, each);
    return each[i];
}

/* `a` where a comparison of quads holds, and 0 elsewhere. */
SL_INLINE sl_quad sl_quad_if(sl_quad_bits condition, sl_quad a) {
    return SL_QUAD_FROM_BITS(condition & SL_QUAD_BITS(a));
}

/* The larger and the smaller of two in each place give b where either is NaN. */
#ifdef __OPENCL_VERSION__
SL_INLINE sl_quad sl_quad_max(sl_quad a, sl_quad b) {
    return a > b ? a : b;
}

SL_INLINE sl_quad sl_quad_min(sl_quad a, sl_quad b) {
    return a < b ? a : b;
}

#define sl_quad_sqrt sqrt
#else
/* GCC makes one instruction of each of these loops, but only if it has not unrolled them first. */
SL_INLINE sl_quad sl_quad_max(sl_quad a, sl_quad b) {
    SL_ROLLED
    for (int i = 0; i < 4; i++) {
        a[i] = sl_larger(a[i], b[i]);
    }
    return a;
}

SL_INLINE sl_quad sl_quad_min(sl_quad a, sl_quad b) {
    SL_ROLLED
    for (int i = 0; i < 4; i++) {
        a[i] = sl_smaller(a[i], b[i]);
    }
    return a;
}

SL_INLINE sl_quad sl_quad_sqrt(sl_quad a) {
    return SL_QUAD(sqrt(a[0]), sqrt(a[1]), sqrt(a[2]), sqrt(a[3]));
}
#endif

SL_INLINE double sl_quad_largest(sl_quad a) {
    return sl_larger(sl_larger(SL_PART(a, 0), SL_PART(a, 2)),
                     sl_larger(SL_PART(a, 1), SL_PART(a, 3)));
}

#endif
