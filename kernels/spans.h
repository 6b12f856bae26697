/* The basis of a space as polynomials, span by span. All rows and sections of a surface share
 * them, so that no later evaluation divides. A task is one sl_space. */
#ifndef SL_KERNELS_SPANS_H
#define SL_KERNELS_SPANS_H

#include "kernels/space.h"

/* The Cox-de Boor recurrence on polynomials in x. start[0] and start[1] bound the span. An empty
 * span, between the repeated knots of a corner, gets constants and a scale of 0, so that it adds
 * nothing to any integral. */
SL_INLINE void sl_piece_build(SL_GLOBAL const double *start, int degree, SL_GLOBAL double *piece) {
    double radius = (start[1] - start[0]) / 2;
    double middle = start[0] + radius;
    double basis[SL_MAX_ORDER][SL_MAX_ORDER] = {{1}}; /* [function][power] */
    SL_UNROLL
    for (int k = 1; k <= degree; k++) {
        double carried[SL_MAX_ORDER] = {0};
        SL_UNROLL
        for (int i = 0; i < k; i++) {
            double scale = radius > 0 ? 1 / (start[i + 1] - start[i + 1 - k]) : 0;
            double intercept = (middle - start[i + 1 - k]) * scale;
            double slope = radius * scale;
            SL_UNROLL
            for (int power = k; power >= 0; power--) {
                double rising =
                    basis[i][power] * intercept + (power ? basis[i][power - 1] * slope : 0);
                basis[i][power] = carried[power] + (basis[i][power] - rising);
                carried[power] = rising;
            }
        }
        SL_UNROLL
        for (int power = 0; power <= k; power++) {
            basis[k][power] = carried[power];
        }
    }
    piece[SL_PIECE_MIDDLE] = middle;
    piece[SL_PIECE_SCALE] = radius > 0 ? 1 / radius : 0;
    SL_UNROLL
    for (int power = 0; power <= degree; power++) {
        SL_UNROLL
        for (int i = 0; i < sl_piece_width(degree); i++) {
            piece[SL_PIECE_POWERS + power * sl_piece_width(degree) + i] =
                i <= degree ? basis[i][power] : 0;
        }
    }
}

/* The first bucket that starts after t, by the arithmetic of sl_space_span(). */
SL_INLINE int sl_bucket_after(SL_GLOBAL const double *knots, int spans, double t) {
    return (int)((t - knots[0]) * (SL_BUCKETS * spans)) + 1;
}

SL_INLINE void sl_kernel_spans(sl_team team, int degree) {
    sl_space space = *SL_TASK(const sl_space, team);
    SL_GLOBAL const double *knots = SL_AT(const double, team, space.knots) + degree;
    SL_GLOBAL int *buckets = SL_AT(int, team, space.buckets);
    SL_TEAM_FOR (span, team, space.spans) {
        SL_GLOBAL double *piece = sl_piece(team, space, degree, span);
        sl_piece_build(knots + span, degree, piece);
        piece[SL_PIECE_END] = span + 1 < space.spans ? knots[span + 1] : DBL_MAX;
        int first = span ? sl_bucket_after(knots, space.spans, knots[span]) : 0;
        int end = span + 1 < space.spans ? sl_bucket_after(knots, space.spans, knots[span + 1])
                                         : SL_BUCKETS * space.spans + 1;
        for (int bucket = first; bucket < end; bucket++) {
            buckets[bucket] = span;
        }
    }
}

#endif
