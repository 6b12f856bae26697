/* A spline space around the contours, and the curves and rows that live in one. */
#ifndef SL_KERNELS_SPACE_H
#define SL_KERNELS_SPACE_H

#include "kernels/bspline.h"

/* A curve in it is [3, stride]: x, y and z of its spans + degree control points, then zeros. A
 * periodic curve repeats its first `degree` control points, and its domain may start anywhere in
 * [0, 1). Any other is clamped on [0, 1]. */
typedef struct {
    sl_offset knots;   /* [spans + 2 degree + 1] */
    sl_offset pieces;  /* [spans, sl_piece_size]: the basis on each span, from sl_kernel_spans() */
    sl_offset buckets; /* int [SL_BUCKETS spans + 1]: the span at even steps through the domain */
    int spans, stride, periodic, unused;
} sl_space;

#define SL_BUCKETS 4

/* Points for a curve to pass through. */
typedef struct {
    sl_offset parameters; /* [count], rising in [0, 1]; below 1 on a closed row */
    sl_offset points;     /* [count, 3] */
    int count, closed;
} sl_row_data;

SL_INLINE int sl_space_unknowns(sl_space space, int degree) {
    return space.periodic ? space.spans : space.spans + degree;
}

/* A piece is the middle of its span, the reciprocal of its half width, then [power, function]: the
 * coefficients of the span's degree + 1 basis functions in x, which runs from -1 to 1 over it. */
SL_INLINE int sl_piece_size(int degree) {
    return 2 + (degree + 1) * (degree + 1);
}

SL_INLINE SL_GLOBAL double *sl_piece(sl_team team, sl_space space, int degree, int span) {
    return SL_AT(double, team, space.pieces) + (sl_offset)span * sl_piece_size(degree);
}

/* The derivatives of order `order` in x of the basis functions of a piece. */
SL_INLINE void sl_piece_basis(SL_GLOBAL const double *piece, int degree, double x, int order,
                              double *values) {
    SL_UNROLL
    for (int power = degree; power >= order; power--) {
        double factor = order == 0 ? 1 : order == 1 ? power : power * (power - 1);
        SL_UNROLL
        for (int i = 0; i <= degree; i++) {
            double term = factor * piece[2 + power * (degree + 1) + i];
            values[i] = power == degree ? term : values[i] * x + term;
        }
    }
}

/* The basis functions at t, which is within one period of the domain. Returns their span. */
SL_INLINE int sl_space_basis(sl_team team, sl_space space, int degree, double t, double *values) {
    SL_GLOBAL const double *knots = SL_AT(const double, team, space.knots) + degree;
    t = t < knots[0] ? t + 1 : t;
    int bucket = (int)((t - knots[0]) * (SL_BUCKETS * space.spans));
    int span = SL_AT(const int, team, space.buckets)[bucket];
    int last = space.spans - 1;
    span += (span < last) & (knots[span + 1] <= t);
    while ((span < last) & (knots[span + 1] <= t)) {
        span++;
    }
    SL_GLOBAL const double *piece = sl_piece(team, space, degree, span);
    sl_piece_basis(piece, degree, (t - piece[0]) * piece[1], 0, values);
    return span;
}

SL_INLINE double sl_combine(const double *values, int degree, SL_GLOBAL const double *controls) {
    double sum = values[0] * controls[0];
    SL_UNROLL
    for (int i = 1; i <= degree; i++) {
        sum += values[i] * controls[i];
    }
    return sum;
}

#endif
