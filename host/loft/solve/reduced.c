#include "loft/solve/solvers.h"

#include <lapacke.h>

#include "base/dispatch.h"
#include "kernels/solve.h"

/* Factors a row's band, and turns LAPACK's L L' into the L D L' of band.h. The substitutions are
 * not left to dpbtrs, which spends its time on a call for each column and takes OpenBLAS's global
 * buffer lock for each right-hand side. A band that rounding has made indefinite gets a NaN, which
 * fails the row's check. */
SL_INLINE void factor(const sl_kkt *row, int degree) {
    double *band = &SL_BAND(row, degree, row->first, 0);
    int size = row->last - row->first;
    if (LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', size, degree, band, degree + 1) != 0) {
        band[0] = NAN;
    }
    for (int j = 0; j < size; j++, band += degree + 1) {
        double inverse = 1 / band[0];
        for (int d = 0; d <= degree; d++) {
            band[d] = (d ? band[d] : inverse) * inverse;
        }
    }
}

SL_INLINE void solve(sl_team team, const sl_system *systems, int count, double *scratch,
                     int degree) {
    sl_kkt rows[SL_LANES];
    sl_group_open(team, systems, count, scratch, rows, degree);
    for (int lane = 0; lane < count; lane++) {
        factor(&rows[lane], degree);
    }
    sl_group_solve(team, rows, count, degree);
}

SL_DISPATCHED static void solve_group(sl_team team, const sl_system *systems, int count,
                                      double *scratch, int degree) {
    SL_WITH_DEGREE(degree, solve, team, systems, count, scratch);
}

sl_code sl_solve_reduced(sl_team team, const sl_system *systems, int count, int degree,
                         sl_arena *arena) {
    for (const sl_system *end = systems + count; systems < end; systems += count) {
        sl_offset doubles = 0;
        for (count = 0; count < SL_LANES && systems + count < end &&
                        systems[count].stiffness == systems->stiffness;
             count++) {
            doubles += sl_kkt_scratch(systems->space.spans, systems[count].row.count, degree);
        }
        sl_arena_mark mark = sl_arena_here(arena);
        double *scratch = SL_NEW(arena, double, doubles);
        if (!scratch) {
            return SL_ERROR_MEMORY;
        }
        solve_group(team, systems, count, scratch, degree);
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}
