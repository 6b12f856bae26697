/* A spline space around the contours, and the curves and rows that live in one. */
#ifndef SL_KERNELS_SPACE_H
#define SL_KERNELS_SPACE_H

#include "kernels/bspline.h"
#include "kernels/quad.h"

/* A curve in it is [3, stride]: x, y and z of its spans + degree control points, then zeros. A
 * periodic curve repeats its first `degree` control points, and its domain may start anywhere in
 * [0, 1). Any other is clamped on [0, 1]. */
typedef struct {
    sl_offset knots;   /* [spans + 2 degree + 1] */
    sl_offset pieces;  /* [spans, sl_piece_size]: the basis on each span, from sl_kernel_spans() */
    sl_offset buckets; /* int [SL_BUCKETS spans + 1]: the span at even steps through the domain */
    int spans, stride, periodic, unused;
} sl_space;

#define SL_BUCKETS 8

/* Points for a curve to pass through. */
typedef struct {
    sl_offset parameters; /* [count], rising in [0, 1]; below 1 on a closed row */
    sl_offset points;     /* [count, 3] */
    int count, closed;
} sl_row_data;

SL_INLINE sl_quad sl_row_point(sl_team team, sl_row_data row, int i) {
    SL_GLOBAL const double *point = SL_AT(const double, team, row.points) + 3 * i;
    return SL_QUAD(point[0], point[1], point[2], 0.0);
}

/* A piece starts with these numbers of its span. Then come [power, function]: the coefficients of
 * the span's degree + 1 basis functions in x, which runs from -1 to 1 over it. The functions are
 * padded with zeros to whole quads. */
enum {
    SL_PIECE_MIDDLE,
    SL_PIECE_SCALE, /* dx / dt */
    SL_PIECE_END,   /* out of reach on the last span */
    SL_PIECE_POWERS = 4
};

SL_INLINE int sl_piece_width(int degree) {
    return degree < 4 ? 4 : 8;
}

SL_INLINE int sl_piece_size(int degree) {
    return SL_PIECE_POWERS + (degree + 1) * sl_piece_width(degree);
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
            double term = factor * piece[SL_PIECE_POWERS + power * sl_piece_width(degree) + i];
            values[i] = power == degree ? term : values[i] * x + term;
        }
    }
}

/* The span of t, which is in the domain and lies at `steps` buckets from its start. */
SL_INLINE int sl_space_locate(sl_team team, sl_space space, int degree, double t, double steps) {
    int span = SL_AT(const int, team, space.buckets)[(int)steps];
    span += sl_piece(team, space, degree, span)[SL_PIECE_END] <= t; /* the usual step, unbranched */
    while (sl_piece(team, space, degree, span)[SL_PIECE_END] <= t) {
        span++;
    }
    return span;
}

SL_INLINE double sl_space_start(sl_team team, sl_space space, int degree) {
    return SL_AT(const double, team, space.knots)[degree];
}

SL_INLINE int sl_space_span(sl_team team, sl_space space, int degree, double t) {
    double steps = (t - sl_space_start(team, space, degree)) * (SL_BUCKETS * space.spans);
    return sl_space_locate(team, space, degree, t, steps);
}

SL_INLINE double sl_piece_x(SL_GLOBAL const double *piece, double t) {
    return (t - piece[SL_PIECE_MIDDLE]) * piece[SL_PIECE_SCALE];
}

/* The basis functions of a piece, as one or two quads. */
SL_INLINE void sl_piece_values(SL_GLOBAL const double *piece, int degree, double x,
                               sl_quad *values) {
    SL_UNROLL
    for (int i = 0; i < sl_piece_width(degree); i += 4) {
        SL_UNROLL
        for (int power = degree; power >= 0; power--) {
            sl_quad term =
                SL_QUAD_LOAD(piece + SL_PIECE_POWERS + power * sl_piece_width(degree) + i);
            values[i / 4] = power == degree ? term : values[i / 4] * x + term;
        }
    }
}

/* The same at any t within one period of the domain. Returns its span. */
SL_INLINE int sl_space_basis(sl_team team, sl_space space, int degree, double t, sl_quad *values) {
    t = t < sl_space_start(team, space, degree) ? t + 1 : t;
    int span = sl_space_span(team, space, degree, t);
    SL_GLOBAL const double *piece = sl_piece(team, space, degree, span);
    sl_piece_values(piece, degree, sl_piece_x(piece, t), values);
    return span;
}

/* Terms that add up to one coordinate of a curve, whose control values start at the span. */
SL_INLINE sl_quad sl_basis_terms(const sl_quad *values, int degree,
                                 SL_GLOBAL const double *controls) {
    sl_quad terms = values[0] * SL_QUAD_LOAD(controls);
    return degree < 4 ? terms : terms + values[1] * SL_QUAD_LOAD(controls + 4);
}

/* Sets points[3] to x, y and z of a curve at four parameters. */
SL_INLINE void sl_curve_points(sl_team team, sl_space space, int degree, sl_offset curve, sl_quad t,
                               sl_quad *points) {
    double start = sl_space_start(team, space, degree);
    t += sl_quad_if(t < start, SL_QUAD_ALL(1.0));
    sl_quad steps = (t - start) * (double)(SL_BUCKETS * space.spans);
    int spans[4];
    SL_UNROLL
    for (int k = 0; k < 4; k++) {
        spans[k] = sl_space_locate(team, space, degree, sl_quad_part(t, k), sl_quad_part(steps, k));
    }
    sl_quad terms[3][4];
    SL_UNROLL
    for (int k = 0; k < 4; k++) {
        sl_quad values[2];
        SL_GLOBAL const double *piece = sl_piece(team, space, degree, spans[k]);
        sl_piece_values(piece, degree, sl_piece_x(piece, sl_quad_part(t, k)), values);
        SL_GLOBAL const double *x = SL_AT(const double, team, curve) + spans[k];
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            terms[c][k] = sl_basis_terms(values, degree, x + c * space.stride);
        }
    }
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        points[c] = sl_quad_sums(terms[c][0], terms[c][1], terms[c][2], terms[c][3]);
    }
}

#endif
