/* Solving up to SL_LANES rows of one space side by side, with LAPACKE factoring their bands. As
 * with the kernels, cubic.c compiles this for degree 3, and general.c for any degree. */
#ifndef SL_LOFT_SOLVE_GROUP_H
#define SL_LOFT_SOLVE_GROUP_H

#include "kernels/solve.h"

/* `scratch` holds the sum of the rows' sl_kkt_scratch(). */
void sl_solve_cubic_group(sl_team team, const sl_system *systems, int count, double *scratch);
void sl_solve_general_group(sl_team team, const sl_system *systems, int count, double *scratch,
                            int degree);

/* LAPACK's L L' of a lower band [size, degree + 1], in place. A band that rounding has made
 * indefinite gets a NaN, which fails the row's check. */
void sl_solve_cholesky(double *band, int size, int degree);

/* Factors a row's band into the L D L' of band.h. The substitutions are not left to dpbtrs, which
 * spends its time on a call for each column and takes OpenBLAS's global buffer lock for each
 * right-hand side. */
SL_INLINE void sl_solve_factor(const sl_kkt *row, int degree) {
    double *band = &SL_BAND(row, degree, row->first, 0);
    int size = row->last - row->first;
    sl_solve_cholesky(band, size, degree);
    for (int j = 0; j < size; j++, band += degree + 1) {
        double inverse = 1 / band[0];
        band[0] = inverse * inverse;
        for (int d = 1; d <= degree; d++) {
            band[d] *= inverse;
        }
    }
}

SL_INLINE void sl_solve_group(sl_team team, const sl_system *systems, int count, double *scratch,
                              int degree) {
    sl_kkt rows[SL_LANES];
    sl_group_open(team, systems, count, scratch, 1, rows, degree);
    for (int lane = 0; lane < count; lane++) {
        sl_solve_factor(&rows[lane], degree);
    }
    sl_group_solve(team, rows, count, degree);
}

#endif
