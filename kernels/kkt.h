/* One row's KKT system, reduced to a positive definite band.
 *
 *     K P = N' L        is solved by the method of multipliers: factor M = K + N' W N once, then
 *     N P = Q           repeat  P += M^-1 (N' (L + W E) - K P),  E = Q - N P,  L += W E.
 *
 * That is iterative refinement on the exact system, with the multipliers eliminated first. M has
 * one unknown a control point, needs no pivoting, and has the same pattern for every row. The
 * weights W only set the speed of convergence: two rounds, as a rule.
 *
 * Nothing here wraps round: a periodic curve's repeated control points count as two, and border.h
 * joins them. Q is taken from the row's first point, which keeps rounding relative to its size. */
#ifndef SL_KERNELS_KKT_H
#define SL_KERNELS_KKT_H

#include "kernels/basis.h"

#define SL_KKT_ROUNDS 8
#define SL_KKT_MISS 1e-12 /* of a row's size: the most that a solution may miss a point by */
#define SL_KKT_STEP 1e-6  /* and that its last correction may have been */

/* The arrays of a team's work-items are interleaved number by number, so that accesses coalesce. */
#define SL_ITEM(kkt, array, index) ((array)[(sl_offset)(index) * (SL_TEAM == 1 ? 1 : (kkt)->width)])

typedef struct {
    SL_GLOBAL const sl_system *system;
    int columns;                /* control points: spans + degree */
    int first, last;            /* the band proper is first to last - 1; the rest is its border */
    int width;                  /* how many work-items are interleaved */
    int reach;                  /* see border.h */
    SL_GLOBAL double *band;     /* [columns, degree + 1]: M[j + d, j], as LAPACK keeps it */
    SL_GLOBAL double *border;   /* [columns, degree] */
    SL_GLOBAL double *step;     /* points [columns + degree], ending in zeros */
    SL_GLOBAL double *controls; /* likewise */
    SL_GLOBAL double *multipliers; /* points [count] */
    double size;                   /* the largest coordinate of Q */
} sl_kkt;

#define SL_BAND(kkt, degree, j, d) SL_ITEM(kkt, (kkt)->band, (sl_offset)(j) * ((degree) + 1) + (d))

/* A point takes four numbers, so that on a CPU it is one vector. */
SL_INLINE sl_quad sl_kkt_get(const sl_kkt *kkt, SL_GLOBAL const double *points, int j) {
    points = &SL_ITEM(kkt, points, (sl_offset)4 * j);
    return SL_TEAM == 1 ? SL_QUAD_LOAD(points)
                        : SL_QUAD(points[0], SL_ITEM(kkt, points, 1), SL_ITEM(kkt, points, 2), 0.0);
}

SL_INLINE void sl_kkt_set(const sl_kkt *kkt, SL_GLOBAL double *points, int j, sl_quad value) {
    points = &SL_ITEM(kkt, points, (sl_offset)4 * j);
    if (SL_TEAM == 1) {
        SL_QUAD_STORE(value, points);
    } else {
        points[0] = SL_PART(value, 0);
        SL_ITEM(kkt, points, 1) = SL_PART(value, 1);
        SL_ITEM(kkt, points, 2) = SL_PART(value, 2);
    }
}

SL_INLINE void sl_kkt_add(const sl_kkt *kkt, SL_GLOBAL double *points, int j, sl_quad value) {
    sl_kkt_set(kkt, points, j, sl_kkt_get(kkt, points, j) + value);
}

/* The doubles of scratch that one row needs. */
SL_INLINE sl_offset sl_kkt_scratch(int spans, int points, int degree) {
    sl_offset padded = (sl_offset)(spans + 2 * degree + 3) / 4 * 4;
    return padded * (2 * degree + 9) + (sl_offset)4 * points;
}

SL_INLINE sl_kkt sl_kkt_open(SL_GLOBAL const sl_system *system, SL_GLOBAL double *scratch,
                             int width, int degree) {
    sl_kkt kkt;
    kkt.width = width;
    kkt.system = system;
    kkt.columns = system->space.spans + degree;
    kkt.first = system->space.periodic ? degree : 0;
    kkt.last = kkt.columns - kkt.first;
    kkt.reach = 0;
    sl_offset padded = (sl_offset)(kkt.columns + degree + 3) / 4 * 4;
    kkt.band = scratch;
    kkt.border = &SL_ITEM(&kkt, kkt.band, padded * (degree + 1));
    kkt.step = &SL_ITEM(&kkt, kkt.border, padded * degree);
    kkt.controls = &SL_ITEM(&kkt, kkt.step, padded * 4);
    kkt.multipliers = &SL_ITEM(&kkt, kkt.controls, padded * 4);
    kkt.size = 0;
    return kkt;
}

/* Row i of N. Returns its first column. */
SL_INLINE int sl_kkt_basis(sl_team team, const sl_system *system, int i, int degree,
                           double *values) {
    SL_UNROLL
    for (int a = 0; a <= degree; a++) {
        values[a] = SL_AT(const double, team, system->basis)[(sl_offset)a * system->row.count + i];
    }
    return SL_AT(const int, team, system->spans)[i];
}

/* Builds M, and N' W Q as the first right-hand side. */
SL_INLINE void sl_kkt_assemble(sl_team team, sl_kkt *kkt, int degree) {
    sl_system system = *kkt->system;
    SL_GLOBAL const double *stiffness = SL_AT(const double, team, system.stiffness);
    for (sl_offset i = 0; i < (sl_offset)kkt->columns * (degree + 1); i++) {
        SL_ITEM(kkt, kkt->band, i) = stiffness[i];
    }
    for (int j = 0; j < kkt->columns + degree; j++) {
        sl_kkt_set(kkt, kkt->step, j, SL_QUAD_ZERO);
    }
    for (int j = kkt->columns; j < kkt->columns + degree; j++) {
        sl_kkt_set(kkt, kkt->controls, j, SL_QUAD_ZERO);
    }
    sl_quad origin = sl_row_point(team, system.row, 0);
    sl_quad squares = SL_QUAD_ZERO;
    for (int i = 0; i < system.row.count; i++) {
        double values[SL_MAX_ORDER];
        int span = sl_kkt_basis(team, &system, i, degree, values);
        double weight = SL_AT(const double, team, system.weights)[i];
        sl_quad point = sl_row_point(team, system.row, i) - origin;
        squares = sl_quad_max(point * point, squares);
        SL_UNROLL
        for (int a = 0; a <= degree; a++) {
            double weighted = weight * values[a];
            SL_UNROLL
            for (int d = 0; a + d <= degree; d++) {
                SL_BAND(kkt, degree, span + a, d) += weighted * values[a + d];
            }
            sl_kkt_add(kkt, kkt->step, span + a, weighted * point);
        }
    }
    kkt->size = sqrt(sl_quad_largest(squares));
}

/* Adds the solved step to the control points. Returns its root mean square, which keeps a NaN. */
SL_INLINE double sl_kkt_advance(const sl_kkt *kkt) {
    sl_quad squares = SL_QUAD_ZERO;
    for (int j = 0; j < kkt->columns; j++) {
        sl_quad step = sl_kkt_get(kkt, kkt->step, j);
        sl_kkt_add(kkt, kkt->controls, j, step);
        squares += step * step;
    }
    return sqrt(sl_quad_sum(squares) / kkt->columns);
}

/* step = -K P, from differences: constants are in K's null space, and so cancel exactly. */
SL_INLINE void sl_kkt_relax(sl_team team, const sl_kkt *kkt, int degree) {
    SL_GLOBAL const double *stiffness = SL_AT(const double, team, kkt->system->stiffness);
    sl_quad forces[SL_MAX_ORDER]; /* on control point j + d, from those before j */
    SL_UNROLL
    for (int d = 0; d <= degree; d++) {
        forces[d] = SL_QUAD_ZERO;
    }
    for (int j = 0; j < kkt->columns; j++, stiffness += degree + 1) {
        sl_quad here = sl_kkt_get(kkt, kkt->controls, j);
        sl_quad total = forces[0];
        SL_UNROLL
        for (int d = 1; d <= degree; d++) {
            sl_quad force = stiffness[d] * (here - sl_kkt_get(kkt, kkt->controls, j + d));
            total += force;
            forces[d - 1] = forces[d] - force;
        }
        sl_kkt_set(kkt, kkt->step, j, total);
    }
}

/* A row of E, from those of Q and N. */
SL_INLINE sl_quad sl_kkt_miss(const sl_kkt *kkt, sl_quad point, int span, const double *values,
                              int degree) {
    SL_UNROLL
    for (int a = 0; a <= degree; a++) {
        point -= values[a] * sl_kkt_get(kkt, kkt->controls, span + a);
    }
    return point;
}

/* Updates the multipliers, and adds N' (L + W E) to the step. */
SL_INLINE void sl_kkt_pull(sl_team team, const sl_kkt *kkt, int round, int degree) {
    sl_system system = *kkt->system;
    sl_quad origin = sl_row_point(team, system.row, 0);
    for (int i = 0; i < system.row.count; i++) {
        double values[SL_MAX_ORDER];
        int span = sl_kkt_basis(team, &system, i, degree, values);
        sl_quad point = sl_row_point(team, system.row, i) - origin;
        sl_quad force = SL_AT(const double, team, system.weights)[i] *
                        sl_kkt_miss(kkt, point, span, values, degree);
        sl_quad multiplier = round ? force + sl_kkt_get(kkt, kkt->multipliers, i) : force;
        sl_kkt_set(kkt, kkt->multipliers, i, multiplier);
        force += multiplier;
        SL_UNROLL
        for (int a = 0; a <= degree; a++) {
            sl_kkt_add(kkt, kkt->step, span + a, values[a] * force);
        }
    }
}

SL_INLINE bool sl_kkt_meets_points(sl_team team, const sl_kkt *kkt, int degree) {
    sl_system system = *kkt->system;
    sl_quad origin = sl_row_point(team, system.row, 0);
    sl_quad squares = SL_QUAD_ZERO;
    for (int i = 0; i < system.row.count; i++) {
        double values[SL_MAX_ORDER];
        int span = sl_kkt_basis(team, &system, i, degree, values);
        sl_quad point = sl_row_point(team, system.row, i) - origin;
        sl_quad miss = sl_kkt_miss(kkt, point, span, values, degree);
        squares = sl_quad_max(miss * miss, squares);
    }
    return sqrt(sl_quad_largest(squares)) <= SL_KKT_MISS * kkt->size;
}

SL_INLINE void sl_kkt_deliver(sl_team team, const sl_kkt *kkt, bool solved) {
    sl_system system = *kkt->system;
    SL_GLOBAL double *x = SL_AT(double, team, system.curve);
    int stride = system.space.stride;
    sl_quad origin = sl_row_point(team, system.row, 0);
    for (int j = 0; j < stride; j += 4) {
        sl_quad points[4];
        SL_UNROLL
        for (int k = 0; k < 4; k++) {
            points[k] = j + k < kkt->columns ? origin + sl_kkt_get(kkt, kkt->controls, j + k)
                                             : SL_QUAD_ZERO;
        }
        sl_quad_transpose(points);
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            SL_QUAD_STORE(points[c], x + c * stride + j);
        }
    }
    *SL_AT(int, team, system.solved) = solved;
}

/* Takes the solved step of `round`. Delivers the row and returns true if it has converged or
 * never will, and else leaves the next right-hand side in the step. */
SL_INLINE bool sl_kkt_continue(sl_team team, sl_kkt *kkt, int round, int degree) {
    if (round == 0) {
        SL_GLOBAL double *spare = kkt->controls;
        kkt->controls = kkt->step;
        kkt->step = spare;
    } else {
        bool solved = sl_kkt_advance(kkt) <= SL_KKT_STEP * kkt->size &&
                      sl_kkt_meets_points(team, kkt, degree);
        if (solved || round + 1 == SL_KKT_ROUNDS) {
            sl_kkt_deliver(team, kkt, solved);
            return true;
        }
    }
    sl_kkt_relax(team, kkt, degree);
    sl_kkt_pull(team, kkt, round, degree);
    return false;
}

#endif
