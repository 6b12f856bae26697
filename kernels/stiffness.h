/* K[i, j] = integral of alpha N_i' N_j' + beta N_i'' N_j''. A task is one space.
 *
 * The integrand has degree 2 (degree - 1) on a span, so `degree` Gauss nodes are exact. K is
 * stored as LAPACK stores a lower band: [spans + degree, degree + 1], with K[j + d, j] at [j, d]
 * and 0 past the corner. A periodic space's repeated functions are not joined here. */
#ifndef SL_KERNELS_STIFFNESS_H
#define SL_KERNELS_STIFFNESS_H

#include "kernels/gauss.h"
#include "kernels/space.h"

typedef struct {
    sl_space space;
    sl_offset elements;  /* scratch [degree + 1, degree + 1, spans] */
    sl_offset stiffness; /* out */
    double alpha, beta;
} sl_stiffness_task;

/* One span's share of K: entry (i, i + d) goes to elements[(i (degree + 1) + d) spans]. */
SL_INLINE void sl_element(SL_GLOBAL const double *piece, int degree, double alpha, double beta,
                          SL_GLOBAL double *elements, sl_offset spans) {
    double sums[SL_MAX_ORDER][SL_MAX_ORDER] = {{0}};
    double scale = piece[SL_PIECE_SCALE];
    double stretching = alpha * scale;
    double bending = beta * scale * scale * scale;
    for (int node = 0; node < degree; node++) {
        double first[SL_MAX_ORDER];
        double second[SL_MAX_ORDER];
        sl_piece_basis(piece, degree, sl_gauss_node(degree, node), 1, first);
        sl_piece_basis(piece, degree, sl_gauss_node(degree, node), 2, second);
        double weight = sl_gauss_weight(degree, node);
        SL_UNROLL
        for (int i = 0; i <= degree; i++) {
            double a = weight * stretching * first[i];
            double b = weight * bending * second[i];
            SL_UNROLL
            for (int j = i; j <= degree; j++) {
                sums[i][j] += a * first[j] + b * second[j];
            }
        }
    }
    SL_UNROLL
    for (int i = 0; i <= degree; i++) {
        SL_UNROLL
        for (int j = i; j <= degree; j++) {
            elements[(i * (degree + 1) + j - i) * spans] = sums[i][j];
        }
    }
}

SL_INLINE void sl_kernel_stiffness(sl_team team, int degree) {
    sl_stiffness_task task = *SL_TASK(const sl_stiffness_task, team);
    SL_GLOBAL double *elements = SL_AT(double, team, task.elements);
    SL_GLOBAL double *stiffness = SL_AT(double, team, task.stiffness);
    int spans = task.space.spans;
    SL_TEAM_FOR (span, team, spans) {
        sl_element(sl_piece(team, task.space, degree, span), degree, task.alpha, task.beta,
                   elements + span, spans);
    }
    sl_team_sync();
    /* Each entry gathers from its spans, so no two work-items add to one place. */
    SL_TEAM_FOR (j, team, spans + degree) {
        SL_UNROLL
        for (int d = 0; d <= degree; d++) {
            double sum = 0;
            SL_UNROLL
            for (int i = 0; i + d <= degree; i++) {
                if (j >= i && j - i < spans) {
                    sum += elements[(sl_offset)(i * (degree + 1) + d) * spans + j - i];
                }
            }
            stiffness[(sl_offset)j * (degree + 1) + d] = sum;
        }
    }
}

#endif
