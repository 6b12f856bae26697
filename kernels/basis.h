/* The basis matrix N of one row: N[i, spans[i] + k] = basis[k, i] for k = 0..degree, the columns
 * wrapping round on a periodic space. A task is one sl_system. */
#ifndef SL_KERNELS_BASIS_H
#define SL_KERNELS_BASIS_H

#include "kernels/space.h"

/* The curve of least energy P'KP with N P = Q. */
typedef struct {
    sl_space space;
    sl_row_data row;
    sl_offset stiffness;
    sl_offset spans;   /* int [count] */
    sl_offset basis;   /* [degree + 1, count] */
    sl_offset weights; /* [count]: set here for the solver */
    sl_offset curve;   /* the solution */
    sl_offset solved;  /* int: whether it passed the solver's residual check */
    double alpha, beta;
} sl_system;

/* How much stiffer than the curve a constraint is made. More converges faster, until rounding in
 * the factors takes over; see kkt.h. */
#define SL_PENALTY 1e7

SL_INLINE void sl_kernel_basis(sl_team team, int degree) {
    sl_system system = *SL_TASK(const sl_system, team);
    SL_GLOBAL const double *t = SL_AT(const double, team, system.row.parameters);
    SL_GLOBAL int *spans = SL_AT(int, team, system.spans);
    int count = system.row.count;
    double seam = system.row.closed ? t[0] + 1 - t[count - 1] : 1;
    SL_TEAM_FOR (i, team, count) {
        sl_quad quads[2];
        double values[8];
        spans[i] = sl_space_basis(team, system.space, degree, t[i], quads);
        SL_UNROLL
        for (int k = 0; k < sl_piece_width(degree); k += 4) {
            SL_QUAD_STORE(quads[k / 4], values + k);
        }
        SL_UNROLL
        for (int k = 0; k <= degree; k++) {
            SL_AT(double, team, system.basis)[(sl_offset)k * count + i] = values[k];
        }
        /* The energy that it takes to move this point alone, up to a constant. */
        double before = i ? t[i] - t[i - 1] : seam;
        double after = i + 1 < count ? t[i + 1] - t[i] : seam;
        double nearest = before < after ? before : after;
        double both = before * after;
        double weight = SL_PENALTY * (system.alpha * both + system.beta) / (both * nearest);
        SL_AT(double, team, system.weights)[i] = weight;
    }
}

#endif
