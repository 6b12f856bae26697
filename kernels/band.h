/* Positive definite bands with `width` subdiagonals, laid out as in kkt.h. */
#ifndef SL_KERNELS_BAND_H
#define SL_KERNELS_BAND_H

#include "kernels/kkt.h"

#define SL_MOST_WIDTH (2 * (SL_MAX_ORDER - 1))

/* M = L D L' in place, with 1 / D on the diagonal. The band is padded with `width` columns. */
SL_INLINE void sl_band_factor(SL_GLOBAL double *band, int unknowns, int width) {
    for (int j = 0; j < unknowns; j++) {
        SL_GLOBAL double *column = SL_ENTRY_AT(band, (sl_offset)j * (width + 1));
        sl_lanes inverse = 1.0 / SL_VECTOR_AT(column, 0);
        sl_lanes below[SL_MOST_WIDTH + 1];
        SL_UNROLL
        for (int a = 1; a <= width; a++) {
            below[a] = SL_VECTOR_AT(column, a);
        }
        SL_VECTOR_AT(column, 0) = inverse;
        SL_UNROLL
        for (int a = 1; a <= width; a++) {
            sl_lanes factor = below[a] * inverse;
            SL_VECTOR_AT(column, a) = factor;
            SL_UNROLL
            for (int b = a; b <= width; b++) {
                SL_VECTOR_AT(column, a * width + b) -= factor * below[b];
            }
        }
    }
}

/* Solves L D L' x = b in place for the three columns of b, whose chains of dependent operations
 * overlap. The last `width` unknowns of each are kept in registers. */
SL_INLINE void sl_band_solve(SL_GLOBAL double *band, int unknowns, int width, SL_GLOBAL double *b) {
    sl_lanes ahead[3][SL_MOST_WIDTH + 1];
    sl_lanes behind[3][SL_MOST_WIDTH];
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        SL_UNROLL
        for (int a = 0; a < width; a++) {
            ahead[c][a] = ahead[c][a + 1] = behind[c][a] = SL_SPREAD(0.0);
        }
    }
    for (int j = 0; j < unknowns; j++) {
        SL_GLOBAL double *column = SL_ENTRY_AT(band, (sl_offset)j * (width + 1));
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            sl_lanes x = SL_VECTOR_AT(b, c * unknowns + j) - ahead[c][0];
            SL_VECTOR_AT(b, c * unknowns + j) = x * SL_VECTOR_AT(column, 0);
            SL_UNROLL
            for (int a = 0; a < width; a++) {
                ahead[c][a] = ahead[c][a + 1] + SL_VECTOR_AT(column, a + 1) * x;
            }
        }
    }
    for (int j = unknowns - 1; j >= 0; j--) {
        SL_GLOBAL double *column = SL_ENTRY_AT(band, (sl_offset)j * (width + 1));
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            sl_lanes x = SL_VECTOR_AT(b, c * unknowns + j);
            SL_UNROLL
            for (int a = width; a > 0; a--) {
                x -= SL_VECTOR_AT(column, a) * behind[c][a - 1];
                behind[c][a - 1] = behind[c][a > 1 ? a - 2 : 0];
            }
            SL_VECTOR_AT(b, c * unknowns + j) = behind[c][0] = x;
        }
    }
}

/* Runs the method of multipliers on the factored band, until every row is delivered. */
SL_INLINE void sl_band_iterate(sl_team team, sl_kkt *kkt, int degree) {
    int round = 0;
    do {
        sl_band_solve(kkt->band, kkt->unknowns, 2 * degree, kkt->step);
    } while (sl_kkt_continue(team, kkt, round++, degree));
}

#endif
