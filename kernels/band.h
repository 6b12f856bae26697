/* Factoring and solving the bands of SL_LANES rows of one space in lock step. Each column waits for
 * the one before, so one row alone would leave a processor mostly idle. A row may fill several
 * lanes: no lane reads what another has written. */
#ifndef SL_KERNELS_BAND_H
#define SL_KERNELS_BAND_H

#include "kernels/kkt.h"
#include "kernels/lanes.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): `lane` is being declared */
#define SL_EACH_LANE(lane) SL_UNROLL for (int lane = 0; lane < SL_LANES; lane++)
/* NOLINTEND(bugprone-macro-parentheses) */

SL_INLINE sl_lanes sl_band_gather(const sl_kkt *rows, int degree, int j, int d) {
    double each[SL_LANES];
    SL_EACH_LANE (lane) {
        each[lane] = SL_BAND(rows + lane, degree, j, d);
    }
    return SL_LANES_OF(each);
}

/* A = L D L' in place, with 1 / D on the diagonal. */
SL_INLINE void sl_band_factor(const sl_kkt *rows, int degree) {
    sl_lanes due[SL_MAX_ORDER][SL_MAX_ORDER]; /* to be taken from A[j + a + d, j + a] */
    SL_UNROLL
    for (int a = 0; a <= degree; a++) {
        SL_UNROLL
        for (int d = 0; d <= degree; d++) {
            due[a][d] = SL_SPREAD(0.0);
        }
    }
    for (int j = rows->first; j < rows->last; j++) {
        sl_lanes column[SL_MAX_ORDER];
        SL_UNROLL
        for (int d = 0; d <= degree; d++) {
            column[d] = sl_band_gather(rows, degree, j, d) - due[0][d];
        }
        sl_lanes inverse = 1.0 / column[0];
        SL_UNROLL
        for (int a = 0; a <= degree; a++) {
            double each[SL_LANES];
            SL_STORE(a ? column[a] * inverse : inverse, each);
            SL_EACH_LANE (lane) {
                SL_BAND(rows + lane, degree, j, a) = each[lane];
            }
        }
        SL_UNROLL
        for (int a = 1; a <= degree; a++) {
            SL_UNROLL
            for (int d = 0; a + d <= degree; d++) {
                due[a - 1][d] = due[a][d] + column[a] * inverse * column[a + d];
            }
        }
    }
}

/* step = D^-1 L^-1 step */
SL_INLINE void sl_band_forward(const sl_kkt *rows, int degree) {
    sl_quad ahead[SL_LANES][SL_MAX_ORDER]; /* what is left of the step at j + d */
    SL_EACH_LANE (lane) {
        SL_UNROLL
        for (int d = 0; d < degree; d++) {
            ahead[lane][d] = sl_kkt_get(rows, rows[lane].step, rows->first + d);
        }
    }
    for (int j = rows->first; j < rows->last; j++) {
        SL_EACH_LANE (lane) {
            sl_quad x = ahead[lane][0];
            ahead[lane][degree] = sl_kkt_get(rows, rows[lane].step, j + degree);
            SL_UNROLL
            for (int d = 1; d <= degree; d++) {
                ahead[lane][d - 1] = ahead[lane][d] - SL_BAND(rows + lane, degree, j, d) * x;
            }
            sl_kkt_set(rows, rows[lane].step, j, SL_BAND(rows + lane, degree, j, 0) * x);
        }
    }
}

/* step = L'^-1 step */
SL_INLINE void sl_band_backward(const sl_kkt *rows, int degree) {
    sl_quad behind[SL_LANES][SL_MAX_ORDER]; /* the solution at j + d */
    SL_EACH_LANE (lane) {
        SL_UNROLL
        for (int d = 1; d <= degree; d++) {
            behind[lane][d] = SL_QUAD_ZERO;
        }
    }
    for (int j = rows->last - 1; j >= rows->first; j--) {
        SL_EACH_LANE (lane) {
            sl_quad x = sl_kkt_get(rows, rows[lane].step, j);
            SL_UNROLL
            for (int d = degree; d > 0; d--) {
                x -= SL_BAND(rows + lane, degree, j, d) * behind[lane][d];
                behind[lane][d] = d > 1 ? behind[lane][d - 1] : x;
            }
        }
        SL_EACH_LANE (lane) {
            sl_kkt_set(rows, rows[lane].step, j, behind[lane][1]);
        }
    }
}

#endif
