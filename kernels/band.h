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

/* Solves L D L' x = b in place, with the last `width` unknowns kept in registers. */
SL_INLINE void sl_band_solve(SL_GLOBAL double *band, int unknowns, int width, SL_GLOBAL double *b) {
    sl_lanes recent[SL_MOST_WIDTH + 1];
    SL_UNROLL
    for (int a = 0; a <= width; a++) {
        recent[a] = SL_SPREAD(0.0);
    }
    for (int j = 0; j < unknowns; j++) {
        SL_GLOBAL double *column = SL_ENTRY_AT(band, (sl_offset)j * (width + 1));
        sl_lanes x = SL_VECTOR_AT(b, j) - recent[0];
        SL_VECTOR_AT(b, j) = x * SL_VECTOR_AT(column, 0);
        SL_UNROLL
        for (int a = 0; a < width; a++) {
            recent[a] = recent[a + 1] + SL_VECTOR_AT(column, a + 1) * x;
        }
    }
    SL_UNROLL
    for (int a = 0; a < width; a++) {
        recent[a] = SL_SPREAD(0.0);
    }
    for (int j = unknowns - 1; j >= 0; j--) {
        SL_GLOBAL double *column = SL_ENTRY_AT(band, (sl_offset)j * (width + 1));
        sl_lanes x = SL_VECTOR_AT(b, j);
        SL_UNROLL
        for (int a = width; a > 0; a--) {
            x -= SL_VECTOR_AT(column, a) * recent[a - 1];
            recent[a] = recent[a - 1];
        }
        SL_VECTOR_AT(b, j) = recent[0] = x;
    }
}

/* Runs the method of multipliers on the factored band, until every row is delivered. */
SL_INLINE void sl_band_iterate(sl_team team, sl_kkt *kkt, int degree) {
    int round = 0;
    do {
        for (int c = 0; c < 3; c++) {
            sl_band_solve(kkt->band, kkt->unknowns, 2 * degree,
                          SL_ENTRY_AT(kkt->step, c * kkt->unknowns));
        }
    } while (sl_kkt_continue(team, kkt, round++, degree));
}

#endif
