/* Loops too small for a polygon with a few corners a span to show. A curve can only curl within
 * three spans where their control polygon keeps to no heading, which is rare; there it is traced
 * closely. The curve is closed, and (x, y) are its control points, padded as in sl_space. */
#ifndef SL_KERNELS_CURL_H
#define SL_KERNELS_CURL_H

#include "kernels/polygon.h"
#include "kernels/simple.h"

#define SL_CURL_SPANS 3
#define SL_CURL_STEPS 8 /* a span */

/* Whether the span `first` crosses itself, or one of those close after it. */
SL_INLINE bool sl_span_curls(sl_team team, sl_space space, int degree, SL_GLOBAL const double *x,
                             SL_GLOBAL const double *y, int first) {
    double xs[SL_CURL_SPANS * SL_CURL_STEPS + 1];
    double ys[SL_CURL_SPANS * SL_CURL_STEPS + 1];
    SL_ROLLED
    for (int k = 0; k <= SL_CURL_SPANS; k++) {
        int steps = k < SL_CURL_SPANS ? SL_CURL_STEPS : 1;
        int span = (first + k) % space.spans;
        SL_GLOBAL const double *piece = sl_piece(team, space, degree, span);
        SL_ROLLED
        for (int step = 0; step < steps; step++) {
            sl_quad values[2] = {SL_QUAD_ZERO, SL_QUAD_ZERO};
            sl_piece_values(piece, degree, 2.0 * step / SL_CURL_STEPS - 1, values);
            xs[k * SL_CURL_STEPS + step] = sl_quad_sum(sl_basis_terms(values, degree, x + span));
            ys[k * SL_CURL_STEPS + step] = sl_quad_sum(sl_basis_terms(values, degree, y + span));
        }
    }
    sl_quad crossings = SL_QUAD_ZERO;
    SL_ROLLED
    for (int i = 0; i < SL_CURL_STEPS; i++) {
        for (int j = i / 4 * 4; j < SL_CURL_SPANS * SL_CURL_STEPS; j += 4) {
            crossings += sl_segments_cross(SL_ONE_EDGE(xs, ys, i), SL_FOUR_EDGES(xs, ys, j));
        }
    }
    return sl_quad_sum(crossings) > 0;
}

/* 1 for each of the four spans from `first` that may curl, else 0. */
SL_INLINE sl_quad sl_spans_may_curl(sl_space space, int degree, SL_GLOBAL const double *x,
                                    SL_GLOBAL const double *y, int first) {
    sl_compass compass = sl_compass_open();
    int end = first + degree + SL_CURL_SPANS - 1; /* of the first span's edges */
    if (first + 3 + SL_CURL_SPANS <= space.spans) {
        for (int j = first; j < end; j++) {
            sl_segments edges = SL_FOUR_EDGES(x, y, j);
            sl_compass_add(&compass, edges.x[1] - edges.x[0], edges.y[1] - edges.y[0]);
        }
    } else {
        /* At the seam the four are taken together. A clamped curve has more edges there. */
        int edges = space.periodic ? space.spans : space.spans + degree - 1;
        for (int j = first; j < end + 3 + edges - space.spans; j++) {
            sl_segments edge = SL_ONE_EDGE(x, y, j % edges);
            sl_compass_add(&compass, edge.x[1] - edge.x[0], edge.y[1] - edge.y[0]);
        }
    }
    return sl_quad_if(sl_compass_headings(&compass) == SL_QUAD_NO_BITS, SL_QUAD_ALL(1.0));
}

/* The last span at which the curve curls, or -1. The whole team calls it, and gets that answer. */
SL_INLINE int sl_find_curl(sl_team team, sl_space space, int degree, SL_GLOBAL const double *x,
                           SL_GLOBAL const double *y) {
    int found = -1;
    SL_TEAM_FOR (group, team, (space.spans + 3) / 4) {
        sl_quad doubts = sl_spans_may_curl(space, degree, x, y, 4 * group);
        for (int span = 4 * group;
             sl_quad_sum(doubts) > 0 && span < 4 * group + 4 && span < space.spans; span++) {
            if (sl_quad_part(doubts, span % 4) > 0 &&
                sl_span_curls(team, space, degree, x, y, span)) {
                found = span;
            }
        }
    }
    return (int)sl_team_worst(team, found);
}

#endif
