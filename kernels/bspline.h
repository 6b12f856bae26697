/* B-spline basis functions on any knot vector. */
#ifndef SL_KERNELS_BSPLINE_H
#define SL_KERNELS_BSPLINE_H

#include "kernels/portable.h"

#define SL_MAX_ORDER 7 /* the highest degree, plus one */

/* The last i in [0, count) with values[i] <= x, or 0 if there is none. Free of branches. */
SL_INLINE int sl_bisect(SL_GLOBAL const double *values, int count, double x) {
    int first = 0;
    while (count > 1) {
        int step = count / 2;
        first += values[first + step] <= x ? step : 0;
        count -= step;
    }
    return first;
}

/* The span of x, counted from the start of the domain: control points span to span + degree act
 * on it. `knots` has count + degree + 1 entries for `count` control points. */
SL_INLINE int sl_span(SL_GLOBAL const double *knots, int count, int degree, double x) {
    return sl_bisect(knots + degree, count - degree, x);
}

/* values[i] = the derivative of order `order` of N[span + i] at x, for i = 0..degree, by the
 * Cox-de Boor recurrence; its last `order` steps differentiate. The span must not be empty. */
SL_INLINE void sl_basis(SL_GLOBAL const double *knots, int degree, int span, double x, int order,
                        double *values) {
    SL_GLOBAL const double *start = knots + span + degree;
    values[0] = order > degree ? 0 : 1;
    for (int k = 1; k <= degree; k++) {
        bool differentiate = k > degree - order;
        double carried = 0;
        for (int i = 0; i < k; i++) {
            double low = start[i + 1 - k];
            double high = start[i + 1];
            double share = values[i] / (high - low);
            values[i] = carried + share * (differentiate ? -k : high - x);
            carried = share * (differentiate ? k : x - low);
        }
        values[k] = carried;
    }
}

/* One point or derivative of a surface whose net is [rows, columns, 3]. */
SL_INLINE void sl_tensor_point(SL_GLOBAL const double *net, int columns, int degree_u, int span_u,
                               const double *basis_u, int degree_v, int span_v,
                               const double *basis_v, double *point) {
    point[0] = point[1] = point[2] = 0;
    for (int a = 0; a <= degree_u; a++) {
        SL_GLOBAL const double *row = net + 3 * ((sl_offset)(span_u + a) * columns + span_v);
        for (int b = 0; b <= degree_v; b++) {
            for (int c = 0; c < 3; c++) {
                point[c] += basis_u[a] * basis_v[b] * row[3 * b + c];
            }
        }
    }
}

#endif
