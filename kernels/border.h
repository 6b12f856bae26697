/* What makes the band of a periodic row cyclic. Its first and last `degree` control points are the
 * same ones, the border, and are eliminated last:
 *
 *     M = [A  C]    A = L D L' is a true band,  G = L^-1 C,  S = B - G' D^-1 G.
 *         [C' B]
 *
 * C is 0 but for its first and last `degree` rows. G fills in from the first ones, but dies away
 * within a few dozen points, so its rows from `reach` up to the last ones are left out. Row j of G
 * is row j of the `border` array, whose first `degree` rows hold S. */
#ifndef SL_KERNELS_BORDER_H
#define SL_KERNELS_BORDER_H

#include "kernels/kkt.h"

#define SL_BORDER(kkt, degree, j, a) SL_ITEM(kkt, (kkt)->border, (sl_offset)(j) * (degree) + (a))
#define SL_BORDER_NEGLIGIBLE 1e-30 /* a row's share of B's diagonal: below its rounding */

/* The row after j, where those from `reach` up to the last ones of A are left out. */
SL_INLINE int sl_border_next(const sl_kkt *kkt, int degree, int j, int reach) {
    return j + 1 == reach && reach < kkt->last - degree ? kkt->last - degree : j + 1;
}

/* Moves B and C out of the assembled band. */
SL_INLINE void sl_border_extract(const sl_kkt *kkt, int degree) {
    int last = kkt->last;
    for (int j = 0; j < last; j = sl_border_next(kkt, degree, j, 2 * degree)) {
        for (int a = 0; a < degree; a++) {
            SL_BORDER(kkt, degree, j, a) = 0;
        }
    }
    for (int j = 0; j < kkt->columns; j = sl_border_next(kkt, degree, j, degree)) {
        for (int d = 0; d <= degree && j + d < kkt->columns; d++) {
            int a = j < last ? j : j - last;
            int b = j + d < last ? j + d : j + d - last;
            double entry = SL_BAND(kkt, degree, j, d);
            if (b < degree) {
                SL_BORDER(kkt, degree, a, b) += entry;
                SL_BAND(kkt, degree, j, d) = 0;
            }
            if (a < degree && d > 0) {
                SL_BORDER(kkt, degree, b, a) += entry;
            }
        }
    }
}

/* S = L D L' in place, with 1 / D on the diagonal. */
SL_INLINE void sl_border_factor_corner(const sl_kkt *kkt, int degree) {
    for (int k = 0; k < degree; k++) {
        double inverse = SL_BORDER(kkt, degree, k, k) = 1 / SL_BORDER(kkt, degree, k, k);
        for (int a = degree - 1; a > k; a--) {
            double factor = SL_BORDER(kkt, degree, a, k) * inverse;
            for (int b = k + 1; b <= a; b++) {
                SL_BORDER(kkt, degree, a, b) -= factor * SL_BORDER(kkt, degree, b, k);
            }
            SL_BORDER(kkt, degree, a, k) = factor;
        }
    }
}

/* Row j of G, from that of C and from the `known` rows before it. Returns whether it counts. */
SL_INLINE bool sl_border_eliminate(const sl_kkt *kkt, int degree, int j, int known) {
    bool given = j < 2 * degree || j >= kkt->last - degree;
    double row[SL_MAX_ORDER];
    SL_UNROLL
    for (int a = 0; a < degree; a++) {
        row[a] = given ? SL_BORDER(kkt, degree, j, a) : 0;
        SL_UNROLL
        for (int d = degree; d > 0; d--) {
            row[a] -=
                d <= known ? SL_BAND(kkt, degree, j - d, d) * SL_BORDER(kkt, degree, j - d, a) : 0;
        }
    }
    bool counts = given;
    SL_UNROLL
    for (int a = 0; a < degree; a++) {
        SL_BORDER(kkt, degree, j, a) = row[a];
        double factor = row[a] * SL_BAND(kkt, degree, j, 0);
        counts |= factor * row[a] > SL_BORDER_NEGLIGIBLE * SL_BORDER(kkt, degree, a, a);
        SL_UNROLL
        for (int b = 0; b <= a; b++) {
            SL_BORDER(kkt, degree, a, b) -= factor * row[b];
        }
    }
    return counts;
}

/* Once A is factored. */
SL_INLINE void sl_border_factor(sl_kkt *kkt, int degree) {
    for (int j = degree, known = 0, quiet = 0; j < kkt->last;) {
        quiet = sl_border_eliminate(kkt, degree, j, known) ? 0 : quiet + 1;
        kkt->reach = quiet == degree ? j + 1 : kkt->reach;
        int next = sl_border_next(kkt, degree, j, kkt->reach);
        known = next == j + 1 ? known + 1 : 0;
        j = next;
    }
    sl_border_factor_corner(kkt, degree);
}

/* Between the forward and the backward sweep of A: solves for the border's part of the step, and
 * takes its share out of the rest. */
SL_INLINE void sl_border_solve(const sl_kkt *kkt, int degree) {
    sl_quad x[SL_MAX_ORDER];
    SL_UNROLL
    for (int a = 0; a < degree; a++) {
        x[a] = sl_kkt_get(kkt, kkt->step, a) + sl_kkt_get(kkt, kkt->step, kkt->last + a);
    }
    for (int j = degree; j < kkt->last; j = sl_border_next(kkt, degree, j, kkt->reach)) {
        SL_UNROLL
        for (int a = 0; a < degree; a++) {
            x[a] -= SL_BORDER(kkt, degree, j, a) * sl_kkt_get(kkt, kkt->step, j);
        }
    }
    SL_UNROLL
    for (int a = 1; a < degree; a++) {
        SL_UNROLL
        for (int b = 0; b < a; b++) {
            x[a] -= SL_BORDER(kkt, degree, a, b) * x[b];
        }
    }
    SL_UNROLL
    for (int a = degree - 1; a >= 0; a--) {
        x[a] *= SL_BORDER(kkt, degree, a, a);
        SL_UNROLL
        for (int b = a + 1; b < degree; b++) {
            x[a] -= SL_BORDER(kkt, degree, b, a) * x[b];
        }
        sl_kkt_set(kkt, kkt->step, a, x[a]);
        sl_kkt_set(kkt, kkt->step, kkt->last + a, x[a]);
    }
    for (int j = degree; j < kkt->last; j = sl_border_next(kkt, degree, j, kkt->reach)) {
        sl_quad sum = SL_QUAD_ZERO;
        SL_UNROLL
        for (int a = 0; a < degree; a++) {
            sum -= SL_BORDER(kkt, degree, j, a) * x[a];
        }
        sl_kkt_add(kkt, kkt->step, j, SL_BAND(kkt, degree, j, 0) * sum);
    }
}

#endif
