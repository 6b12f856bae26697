/* B-splines and crossings from their definitions, sharing nothing with the code under test. */
#ifndef SL_TESTS_REFERENCE_H
#define SL_TESTS_REFERENCE_H

#include "base/random.h"
#include "spline/parameters.h"

/* The derivative of order `order` of N[i] at x, which must not be the domain's end. */
/* NOLINTNEXTLINE(misc-no-recursion): the definition is a recursion */
static inline double reference_basis(const double *knots, int i, int degree, double x, int order) {
    if (x < knots[i] || x >= knots[i + degree + 1]) {
        return 0;
    }
    if (degree == 0) {
        return order == 0;
    }
    double sum = 0;
    for (int side = 0; side < 2; side++) {
        double low = knots[i + side];
        double high = knots[i + side + degree];
        double factor = order ? (side ? -degree : degree) : side ? high - x : x - low;
        if (high > low) {
            sum += factor / (high - low) *
                   reference_basis(knots, i + side, degree - 1, x, order ? order - 1 : 0);
        }
    }
    return sum;
}

/* One coordinate of a curve whose control values are `step` apart. */
static inline double reference_curve(const double *knots, int count, int degree,
                                     const double *controls, int step, double x) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += controls[i * step] * reference_basis(knots, i, degree, x, 0);
    }
    return sum;
}

static inline double reference_side(const double *x, const double *y, int edge, int point) {
    return (x[edge + 1] - x[edge]) * (y[point] - y[edge]) -
           (y[edge + 1] - y[edge]) * (x[point] - x[edge]);
}

static inline bool reference_edges_cross(const double *x, const double *y, int a, int b) {
    return reference_side(x, y, a, b) * reference_side(x, y, a, b + 1) < 0 &&
           reference_side(x, y, b, a) * reference_side(x, y, b, a + 1) < 0;
}

/* Rising values in [0, 1) on the grid, starting at 0, whose gaps vary by up to `spread` times. */
static inline void random_steps(uint64_t *seed, int count, double spread, double *values) {
    double total = 0;
    for (int i = 0; i < count; i++) {
        values[i] = total;
        total += pow(spread, sl_random_real(seed, 0, 1));
    }
    for (int i = 0; i < count; i++) {
        values[i] = sl_snap(values[i] / total);
    }
}

#endif
