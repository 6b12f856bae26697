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
    sl_quad edges[SL_CURL_SPANS * SL_CURL_STEPS + 1]; /* edge i ends at corner i */
    sl_quad edge = SL_QUAD_ZERO;
    for (int i = 0; i <= SL_CURL_SPANS * SL_CURL_STEPS; i++) {
        int span = (first + i / SL_CURL_STEPS) % space.spans;
        SL_GLOBAL const double *piece = sl_piece(team, space, degree, span);
        double along = 2.0 * (i % SL_CURL_STEPS) / SL_CURL_STEPS - 1;
        sl_quad values[2];
        sl_piece_values(piece, degree, piece[SL_PIECE_MIDDLE] + along / piece[SL_PIECE_SCALE],
                        values);
        edges[i] = edge = SL_QUAD(SL_PART(edge, 2), SL_PART(edge, 3),
                                  sl_quad_sum(sl_basis_terms(values, degree, x + span)),
                                  sl_quad_sum(sl_basis_terms(values, degree, y + span)));
    }
    bool curls = false;
    for (int i = 1; i <= SL_CURL_STEPS; i++) {
        for (int j = i + 2; j <= SL_CURL_SPANS * SL_CURL_STEPS; j++) {
            curls = curls || sl_segments_cross(edges[i], edges[j]);
        }
    }
    return curls;
}

/* The last span at which the curve curls, or -1. The whole team calls it, and gets that answer. */
SL_INLINE int sl_find_curl(sl_team team, sl_space space, int degree, SL_GLOBAL const double *x,
                           SL_GLOBAL const double *y) {
    int found = -1;
    SL_TEAM_FOR (group, team, (space.spans + 3) / 4) {
        int first = 4 * group;
        bool seam = first + 3 + SL_CURL_SPANS > space.spans; /* where the control points end */
        sl_compass compass = sl_compass_open();
        for (int j = first; !seam && j < first + degree + SL_CURL_SPANS - 1; j++) {
            sl_compass_add(&compass, SL_QUAD_LOAD(x + j + 1) - SL_QUAD_LOAD(x + j),
                           SL_QUAD_LOAD(y + j + 1) - SL_QUAD_LOAD(y + j));
        }
        sl_quad lost =
            sl_quad_if(sl_compass_headings(&compass) == SL_QUAD_NO_BITS, SL_QUAD_ALL(1.0));
        for (int k = 0; (seam || sl_quad_sum(lost) > 0) && k < 4 && first + k < space.spans; k++) {
            bool doubtful = seam || sl_quad_part(lost, k) > 0;
            found =
                doubtful && sl_span_curls(team, space, degree, x, y, first + k) ? first + k : found;
        }
    }
    return (int)sl_team_worst(team, found);
}

#endif
