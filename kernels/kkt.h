/* The KKT systems of up to SL_LANES rows on one space, reduced to a positive definite band.
 *
 *     K P = N' L        is solved by the method of multipliers: factor M = K + N' W N once, then
 *     N P = Q           repeat  P += M^-1 (N' (L + W E) - K P),  E = Q - N P,  L += W E.
 *
 * That is iterative refinement on the exact system, with the multipliers eliminated first. M has
 * one unknown a control point, needs no pivoting, and has the same pattern for every row. The
 * weights W only set the speed of convergence: two rounds, as a rule.
 *
 * Numbering the control points 0, n - 1, 1, n - 2... turns M's cyclic band into a true one, with
 * 2 degree subdiagonals, kept as LAPACK keeps a lower band. Each number is an sl_lanes, and the
 * arrays of a team's work-items are interleaved. */
#ifndef SL_KERNELS_KKT_H
#define SL_KERNELS_KKT_H

#include "kernels/basis.h"
#include "kernels/lanes.h"

#define SL_KKT_ROUNDS 8
#define SL_KKT_MISS 1e-12 /* of a row's size: the most that a solution may miss a point by */
#define SL_KKT_STEP 1e-6  /* and that its last correction may have been */

#define SL_ENTRY_AT(array, index) ((array) + (sl_offset)(index) * (SL_TEAM * SL_LANES))
#define SL_VECTOR_AT(array, index) (*(SL_GLOBAL sl_lanes *)SL_ENTRY_AT(array, index))

typedef struct {
    SL_GLOBAL const sl_system *systems;
    int count, unknowns, periodic;
    SL_GLOBAL const double *stiffness;
    SL_GLOBAL double *band;        /* [unknowns + 2 degree, 2 degree + 1] */
    SL_GLOBAL double *step;        /* [3, unknowns], in the band's order */
    SL_GLOBAL double *controls;    /* [degree + unknowns + degree, 3], wrapped at both ends */
    SL_GLOBAL double *multipliers; /* [points, 3] */
    double size[SL_LANES];
    bool busy[SL_LANES];
} sl_kkt;

/* The sl_lanes of scratch that one work-item needs. */
SL_INLINE sl_offset sl_kkt_scratch(int unknowns, int points, int degree) {
    return (sl_offset)(unknowns + 2 * degree) * (2 * degree + 7) + (sl_offset)3 * points;
}

/* Where the control point j, below twice `unknowns`, stands in the band. */
SL_INLINE int sl_kkt_place(int j, int unknowns) {
    j -= j >= unknowns ? unknowns : 0;
    int forward = 2 * j;
    int backward = 2 * (unknowns - j) - 1;
    return forward < backward ? forward : backward;
}

SL_INLINE sl_offset sl_kkt_band_index(int a, int b, int degree) {
    int low = a < b ? a : b;
    return (sl_offset)low * (2 * degree - 1) + a + b;
}

SL_INLINE void sl_kkt_clear(SL_GLOBAL double *array, sl_offset count) {
    for (sl_offset i = 0; i < count; i++) {
        SL_VECTOR_AT(array, i) = SL_SPREAD(0.0);
    }
}

SL_INLINE sl_kkt sl_kkt_open(sl_team team, SL_GLOBAL const sl_system *systems, int count,
                             SL_GLOBAL double *scratch, int degree) {
    sl_kkt kkt;
    kkt.systems = systems;
    kkt.count = count;
    kkt.unknowns = sl_space_unknowns(systems->space, degree);
    kkt.periodic = systems->space.periodic;
    kkt.stiffness = SL_AT(const double, team, systems->stiffness) + degree;
    sl_offset padded = kkt.unknowns + 2 * degree;
    kkt.band = scratch;
    kkt.step = SL_ENTRY_AT(kkt.band, padded * (2 * degree + 1));
    kkt.controls = SL_ENTRY_AT(kkt.step, 3 * padded);
    kkt.multipliers = SL_ENTRY_AT(kkt.controls, 3 * padded);
    sl_kkt_clear(scratch, padded * (2 * degree + 7));
    for (int lane = 0; lane < SL_LANES; lane++) {
        kkt.size[lane] = 0;
        kkt.busy[lane] = lane < count;
    }
    return kkt;
}

/* Adds one row's N' W N to the band, and N' W Q to the step. Q is taken from the row's first
 * point, which keeps rounding relative to the row's own size. */
SL_INLINE void sl_kkt_add_row(sl_team team, sl_kkt *kkt, int lane, int degree) {
    sl_system system = kkt->systems[lane];
    SL_GLOBAL const double *points = SL_AT(const double, team, system.row.points);
    int unknowns = kkt->unknowns;
    double size = 0;
    for (int i = 0; i < system.row.count; i++) {
        int span = SL_AT(const int, team, system.spans)[i];
        double weight = SL_AT(const double, team, system.weights)[i];
        double point[3];
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            point[c] = points[3 * i + c] - points[c];
            size = fabs(point[c]) > size ? fabs(point[c]) : size;
            SL_ENTRY_AT(kkt->multipliers, 3 * i + c)[lane] = 0;
        }
        double values[SL_MAX_ORDER];
        int places[SL_MAX_ORDER];
        SL_UNROLL
        for (int a = 0; a <= degree; a++) {
            values[a] =
                SL_AT(const double, team, system.basis)[(sl_offset)a * system.row.count + i];
            places[a] = sl_kkt_place(span + a, unknowns);
            double weighted = weight * values[a];
            SL_UNROLL
            for (int b = 0; b <= a; b++) {
                sl_offset index = sl_kkt_band_index(places[a], places[b], degree);
                SL_ENTRY_AT(kkt->band, index)[lane] += weighted * values[b];
            }
            SL_UNROLL
            for (int c = 0; c < 3; c++) {
                SL_ENTRY_AT(kkt->step, c * unknowns + places[a])[lane] += weighted * point[c];
            }
        }
    }
    kkt->size[lane] = size;
}

/* Builds M and the first right-hand side. Spare lanes get a doubled diagonal, to stay finite. */
SL_INLINE void sl_kkt_assemble(sl_team team, sl_kkt *kkt, int degree) {
    int unknowns = kkt->unknowns;
    double spare[SL_LANES];
    for (int lane = 0; lane < SL_LANES; lane++) {
        spare[lane] = lane < kkt->count ? 1 : 2;
    }
    for (int j = 0; j < unknowns; j++) {
        int place = sl_kkt_place(j, unknowns);
        SL_VECTOR_AT(kkt->band, sl_kkt_band_index(place, place, degree)) =
            SL_LOAD(spare) * kkt->stiffness[j];
        SL_UNROLL
        for (int d = 1; d <= degree; d++) {
            sl_offset index = sl_kkt_band_index(place, sl_kkt_place(j + d, unknowns), degree);
            SL_VECTOR_AT(kkt->band, index) +=
                kkt->stiffness[(sl_offset)d * (degree + unknowns) + j];
        }
    }
    for (int lane = 0; lane < SL_LANES && lane < kkt->count; lane++) {
        sl_kkt_add_row(team, kkt, lane, degree);
    }
}

/* Adds the step to the control points. Returns the sum of its squares, which keeps a NaN. */
SL_INLINE sl_lanes sl_kkt_advance(const sl_kkt *kkt, int degree) {
    int unknowns = kkt->unknowns;
    SL_GLOBAL double *controls = SL_ENTRY_AT(kkt->controls, 3 * degree);
    sl_lanes squares = SL_SPREAD(0.0);
    for (int j = 0; j < unknowns; j++) {
        int place = sl_kkt_place(j, unknowns);
        sl_lanes square = SL_SPREAD(0.0);
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            sl_lanes step = SL_VECTOR_AT(kkt->step, c * unknowns + place);
            SL_VECTOR_AT(controls, 3 * j + c) += step;
            square += step * step;
        }
        squares += square;
    }
    for (int i = 0; kkt->periodic && i < 3 * degree; i++) {
        SL_VECTOR_AT(controls, 3 * unknowns + i) = SL_VECTOR_AT(controls, i);
        SL_VECTOR_AT(controls, -1 - i) = SL_VECTOR_AT(controls, 3 * unknowns - 1 - i);
    }
    return squares;
}

/* step = -K P, from differences: constants are in K's null space, and so cancel exactly. */
SL_INLINE void sl_kkt_relax(const sl_kkt *kkt, int degree) {
    int unknowns = kkt->unknowns;
    SL_GLOBAL const double *stiffness = kkt->stiffness;
    SL_GLOBAL double *controls = SL_ENTRY_AT(kkt->controls, 3 * degree);
    SL_GLOBAL double *step = kkt->step;
    for (int j = 0; j < unknowns; j++) {
        sl_lanes force[3];
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            sl_lanes here = SL_VECTOR_AT(controls, 3 * j + c);
            force[c] = SL_SPREAD(0.0);
            SL_UNROLL
            for (int d = 1; d <= degree; d++) {
                SL_GLOBAL const double *diagonal = stiffness + (sl_offset)d * (degree + unknowns);
                force[c] += diagonal[j] * (here - SL_VECTOR_AT(controls, 3 * (j + d) + c)) +
                            diagonal[j - d] * (here - SL_VECTOR_AT(controls, 3 * (j - d) + c));
            }
        }
        int place = sl_kkt_place(j, unknowns);
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            SL_VECTOR_AT(step, c * unknowns + place) = force[c];
        }
    }
}

/* Returns the largest miss |E| of one row. With `pull`, also updates its multipliers, and adds
 * N' (L + W E) to the step. */
SL_INLINE double sl_kkt_miss(sl_team team, const sl_kkt *kkt, int lane, int degree, bool pull) {
    sl_system system = kkt->systems[lane];
    SL_GLOBAL const double *points = SL_AT(const double, team, system.row.points);
    int unknowns = kkt->unknowns;
    double worst = 0;
    for (int i = 0; i < system.row.count; i++) {
        int span = SL_AT(const int, team, system.spans)[i];
        double values[SL_MAX_ORDER];
        double force[3];
        SL_UNROLL
        for (int a = 0; a <= degree; a++) {
            values[a] =
                SL_AT(const double, team, system.basis)[(sl_offset)a * system.row.count + i];
        }
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            double miss = points[3 * i + c] - points[c];
            SL_UNROLL
            for (int a = 0; a <= degree; a++) {
                miss -= values[a] * SL_ENTRY_AT(kkt->controls, 3 * (degree + span + a) + c)[lane];
            }
            worst = fabs(miss) > worst ? fabs(miss) : worst;
            if (pull) {
                SL_GLOBAL double *multiplier = SL_ENTRY_AT(kkt->multipliers, 3 * i + c) + lane;
                force[c] = SL_AT(const double, team, system.weights)[i] * miss;
                *multiplier += system.soft ? 0 : force[c];
                force[c] += *multiplier;
            }
        }
        SL_UNROLL
        for (int a = 0; pull && a <= degree; a++) {
            int place = sl_kkt_place(span + a, unknowns);
            SL_UNROLL
            for (int c = 0; c < 3; c++) {
                SL_ENTRY_AT(kkt->step, c * unknowns + place)[lane] += values[a] * force[c];
            }
        }
    }
    return system.soft ? 0 : worst;
}

SL_INLINE void sl_kkt_deliver(sl_team team, sl_kkt *kkt, int lane, int degree, bool solved) {
    sl_system system = kkt->systems[lane];
    int columns = system.space.spans + degree;
    SL_GLOBAL double *curve = SL_AT(double, team, system.curve);
    SL_GLOBAL const double *first = SL_AT(const double, team, system.row.points);
    double origin[3] = {first[0], first[1], first[2]};
    for (int j = 0; j < system.space.stride; j++) {
        SL_UNROLL
        for (int c = 0; c < 3; c++) {
            curve[c * system.space.stride + j] =
                j < columns ? origin[c] + SL_ENTRY_AT(kkt->controls, 3 * (degree + j) + c)[lane]
                            : 0;
        }
    }
    *SL_AT(int, team, system.solved) = solved;
    kkt->busy[lane] = false;
}

/* Takes the solved step of round `round`, and delivers each row that has converged or never will,
 * so that a row's result does not depend on its neighbours. Returns whether any is left, with the
 * next right-hand side in the step. */
SL_INLINE bool sl_kkt_continue(sl_team team, sl_kkt *kkt, int round, int degree) {
    double squares[SL_LANES] = {0};
    SL_STORE(sl_kkt_advance(kkt, degree), squares);
    bool busy = false;
    for (int lane = 0; lane < SL_LANES; lane++) {
        double size = kkt->size[lane];
        bool solved = kkt->busy[lane] &&
                      sqrt(squares[lane] / kkt->unknowns) <= SL_KKT_STEP * size &&
                      sl_kkt_miss(team, kkt, lane, degree, false) <= SL_KKT_MISS * size;
        if (solved || (kkt->busy[lane] && round + 1 == SL_KKT_ROUNDS)) {
            sl_kkt_deliver(team, kkt, lane, degree, solved);
        }
        busy |= kkt->busy[lane];
    }
    if (busy) {
        sl_kkt_relax(kkt, degree);
    }
    for (int lane = 0; lane < SL_LANES; lane++) {
        if (kkt->busy[lane]) {
            sl_kkt_miss(team, kkt, lane, degree, true);
        }
    }
    return busy;
}

#endif
