/* Parameters around a contour. They and the knots are kept on a binary grid, on which adding and
 * subtracting periods is exact: that is what makes a seam smooth to the last bit. */
#ifndef SL_SPLINE_PARAMETERS_H
#define SL_SPLINE_PARAMETERS_H

#include <stdbool.h>

#include "base/vector.h"

#define SL_TICK 0x1p-50       /* the grid */
#define SL_LEAST_STEP 0x1p-45 /* between two parameters of a row */

/* An exponent of about 0.7 that takes square roots alone, which are much quicker than pow(). */
#define SL_ROUGH_EXPONENT (11.0 / 16)

/* The nearest value on the grid, for |t| < 2. */
static inline double sl_snap(double t) {
    return (t + 6) - 6;
}

/* Into [0, 1), from within a period of it. */
static inline double sl_wrap(double t) {
    return t < 0 ? t + 1 : t >= 1 ? t - 1 : t;
}

/* t[i] of a closed row, for i up to a period outside it. */
static inline double sl_cyclic(const double *t, int count, int i) {
    return i < 0 ? t[i + count] - 1 : i >= count ? t[i - count] + 1 : t[i];
}

/* t[0] = 0, and steps in proportion to |Q[i + 1] - Q[i]|^exponent (Eq. 14). An open row ends at 1;
 * a closed one would reach 1 back at its start. */
void sl_parameters(const sl_vec *points, int count, bool closed, double exponent, double *t);

/* Snaps rising parameters to the grid, at least SL_LEAST_STEP apart and not past `last`. */
void sl_parameters_separate(double *t, int count, double last);

/* Wraps values that rise through less than a period. Returns the index of the least. */
int sl_parameters_wrap(double *t, int count, double shift);

/* Rotates an array so that it starts at `first`. */
void sl_rotate(void *items, int count, int size, int first);

#endif
