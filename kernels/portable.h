/* What lets the kernels compile both as C11 and as OpenCL C 1.2.
 *
 * A task is done by a team of SL_TEAM work-items that stride through its arrays together, so a
 * GPU's accesses coalesce. On a CPU the team is one, and the same loops vectorise.
 *
 * Kernels use only + - * / and sqrt, never fused, so every device rounds alike. */
#ifndef SL_KERNELS_PORTABLE_H
#define SL_KERNELS_PORTABLE_H

#ifdef __OPENCL_VERSION__
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#pragma OPENCL FP_CONTRACT OFF
#define SL_GLOBAL __global
#define SL_LOCAL __local
#define SL_CONSTANT __constant
#define SL_UNROLL _Pragma("unroll")
#define SL_ROLLED _Pragma("unroll 1")
typedef long sl_offset;
#else
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#define SL_GLOBAL
#define SL_LOCAL
#define SL_CONSTANT static const
#if defined(SL_ANY_DEGREE) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SL_UNROLL
#else
#define SL_UNROLL _Pragma("GCC unroll 16")
#endif
#define SL_ROLLED _Pragma("GCC unroll 1")
#define SL_TEAM 1
typedef int64_t sl_offset; /* bytes into a queue's block of memory */
#endif

#define SL_INLINE static inline __attribute__((always_inline))

/* Inline code takes long to compile. So a loop with a large body is SL_ROLLED, and a large function
 * that gains nothing from a constant degree is an SL_ROUTINE, which the CPU path calls. A file in
 * which the degree is not a constant defines SL_ANY_DEGREE, and then SL_UNROLL asks for nothing. */
#ifndef SL_ROUTINE
#define SL_ROUTINE SL_INLINE
#endif

/* What a kernel is given. */
typedef struct {
    SL_GLOBAL char *memory;
    sl_offset tasks;
    int task;                /* which of them is this team's */
    int member;              /* of the team */
    SL_LOCAL double *shared; /* [SL_TEAM], for reductions */
} sl_team;

#define SL_AT(type, team, offset) ((SL_GLOBAL type *)((team).memory + (offset)))
#define SL_TASK(type, team) (SL_AT(type, team, (team).tasks) + (team).task)
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared */
#define SL_TEAM_FOR(i, team, count) for (int i = (team).member; (i) < (count); (i) += SL_TEAM)

/* Every member of a team must reach this, and each reduction, together. */
SL_INLINE void sl_team_sync(void) {
#if SL_TEAM > 1
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
#endif
}

SL_INLINE double sl_larger(double a, double b) {
    return a > b ? a : b;
}

SL_INLINE double sl_smaller(double a, double b) {
    return a < b ? a : b;
}

/* The larger of two, or NaN if either is, so that a check cannot lose a NaN. */
SL_INLINE double sl_worse(double a, double b) {
    return a > b || isnan(a) ? a : b;
}

SL_INLINE double sl_team_reduce(sl_team team, double value, bool sum) {
    if (SL_TEAM == 1) {
        return value;
    }
    team.shared[team.member] = value;
    for (int step = SL_TEAM / 2; step > 0; step /= 2) {
        sl_team_sync();
        if (team.member < step) {
            /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): another member wrote it */
            double other = team.shared[team.member + step];
            value = sum ? value + other : sl_worse(value, other);
            team.shared[team.member] = value;
        }
    }
    sl_team_sync();
    value = team.shared[0];
    sl_team_sync();
    return value;
}

SL_INLINE double sl_team_sum(sl_team team, double value) {
    return sl_team_reduce(team, value, true);
}

SL_INLINE double sl_team_worst(sl_team team, double value) {
    return sl_team_reduce(team, value, false);
}

#endif
