/* Eight floats as one value, on every device.
 *
 * OpenCL lets a device take a float's root or quotient a few ulp off. Those of doubles are exact,
 * and rounding them gives the float that a CPU computes, so kernels use only the functions here. */
#ifndef SL_KERNELS_OCTET_H
#define SL_KERNELS_OCTET_H

#include "kernels/quad.h"

#ifdef __OPENCL_VERSION__
typedef float8 sl_octet;
typedef int8 sl_octet_flags; /* -1 where a comparison holds, and 0 elsewhere */
#define SL_OCTET(a, b, c, d, e, f, g, h) ((float8)(a, b, c, d, e, f, g, h))
#define SL_OCTET_BITS as_int8
#define SL_OCTET_FROM_BITS as_float8
#define SL_OCTET_LOAD(address) vload8(0, address)
#define SL_OCTET_STORE(value, address) vstore8(value, 0, address)
#define SL_OCTET_FLAGS_STORE(value, address) vstore8(value, 0, address)
#define SL_OCTET_PICK(one, other, a, b, c, d, e, f, g, h)                                          \
    shuffle2(one, other, (uint8)(a, b, c, d, e, f, g, h))

SL_INLINE sl_octet sl_octet_min(sl_octet a, sl_octet b) {
    return a < b ? a : b;
}

SL_INLINE sl_octet sl_octet_max(sl_octet a, sl_octet b) {
    return a > b ? a : b;
}

SL_INLINE sl_octet sl_octet_sqrt(sl_octet a) {
    return convert_float8(sqrt(convert_double8(a)));
}

SL_INLINE sl_octet sl_octet_inverse(sl_octet a) {
    return convert_float8(1.0 / convert_double8(a));
}
#else
typedef float sl_octet __attribute__((vector_size(32)));
typedef int32_t sl_octet_flags __attribute__((vector_size(32)));
typedef float sl_unaligned_octet __attribute__((vector_size(32), aligned(4)));
typedef int32_t sl_unaligned_flags __attribute__((vector_size(32), aligned(4)));
#define SL_OCTET(a, b, c, d, e, f, g, h) ((sl_octet){a, b, c, d, e, f, g, h})
#define SL_OCTET_BITS(octet) ((sl_octet_flags)(octet))
#define SL_OCTET_FROM_BITS(bits) ((sl_octet)(bits))
#define SL_OCTET_LOAD(address) (*(const sl_unaligned_octet *)(address))
#define SL_OCTET_STORE(value, address) (*(sl_unaligned_octet *)(address) = (value))
#define SL_OCTET_FLAGS_STORE(value, address) (*(sl_unaligned_flags *)(address) = (value))
#ifdef __clang__
#define SL_OCTET_PICK __builtin_shufflevector
#else
#define SL_OCTET_PICK(one, other, ...) __builtin_shuffle(one, other, (sl_octet_flags){__VA_ARGS__})
#endif

/* As in quad.h, each of these loops becomes one instruction. */
SL_INLINE sl_octet sl_octet_min(sl_octet a, sl_octet b) {
    SL_ROLLED
    for (int i = 0; i < 8; i++) {
        a[i] = a[i] < b[i] ? a[i] : b[i];
    }
    return a;
}

SL_INLINE sl_octet sl_octet_max(sl_octet a, sl_octet b) {
    SL_ROLLED
    for (int i = 0; i < 8; i++) {
        a[i] = a[i] > b[i] ? a[i] : b[i];
    }
    return a;
}

SL_INLINE sl_octet sl_octet_sqrt(sl_octet a) {
    SL_ROLLED
    for (int i = 0; i < 8; i++) {
        a[i] = sqrtf(a[i]);
    }
    return a;
}

SL_INLINE sl_octet sl_octet_inverse(sl_octet a) {
    return 1.0F / a;
}
#endif

SL_INLINE sl_octet sl_octet_all(float x) {
    return SL_OCTET(x, x, x, x, x, x, x, x);
}

SL_INLINE sl_octet sl_octet_abs(sl_octet a) {
    return SL_OCTET_FROM_BITS(SL_OCTET_BITS(a) & 0x7fffffff);
}

/* `a` where a comparison holds, and `b` elsewhere. */
SL_INLINE sl_octet sl_octet_choose(sl_octet_flags where, sl_octet a, sl_octet b) {
    return SL_OCTET_FROM_BITS((where & SL_OCTET_BITS(a)) | (~where & SL_OCTET_BITS(b)));
}

/* Each part moves to the next place, and the first of `fill` to the first. */
SL_INLINE sl_octet sl_octet_raise(sl_octet a, sl_octet fill) {
    return SL_OCTET_PICK(a, fill, 8, 0, 1, 2, 3, 4, 5, 6);
}

/* Each part moves to the place before, and the last of `fill` to the last. */
SL_INLINE sl_octet sl_octet_lower(sl_octet a, sl_octet fill) {
    return SL_OCTET_PICK(a, fill, 1, 2, 3, 4, 5, 6, 7, 15);
}

SL_INLINE sl_octet sl_octet_reverse(sl_octet a) {
    return SL_OCTET_PICK(a, a, 7, 6, 5, 4, 3, 2, 1, 0);
}

SL_INLINE double sl_octet_sum(sl_octet a) {
    float each[8];
    SL_OCTET_STORE(a, each);
    double sum = 0;
    for (int i = 0; i < 8; i++) {
        sum += each[i];
    }
    return sum;
}

/* The length of each of eight vectors. */
SL_INLINE sl_octet sl_octet_length(sl_octet x, sl_octet y) {
    return sl_octet_sqrt(x * x + y * y);
}

#endif
