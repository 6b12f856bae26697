#include "loft/solvers.h"

#include <lapacke.h>

#define SL_LANES 1 /* LAPACK takes one row at a time */
#include "base/dispatch.h"
#include "kernels/band.h"

SL_INLINE void solve(sl_team team, const sl_system *system, double *scratch, int degree) {
    int width = 2 * degree;
    sl_kkt kkt = sl_kkt_open(team, system, 1, scratch, degree);
    sl_kkt_assemble(team, &kkt, degree);
    if (LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', kkt.unknowns, width, kkt.band, width + 1) != 0) {
        sl_kkt_deliver(team, &kkt, 0, degree, false);
        return;
    }
    /* From L L' to L D L'. The substitutions are not left to dpbtrs, which spends its time on a
     * call for each column and takes OpenBLAS's global buffer lock for each right-hand side. */
    for (double *column = kkt.band; column < kkt.band + (size_t)kkt.unknowns * (width + 1);
         column += width + 1) {
        double inverse = 1 / column[0];
        column[0] = inverse * inverse;
        for (int a = 1; a <= width; a++) {
            column[a] *= inverse;
        }
    }
    sl_band_iterate(team, &kkt, degree);
}

SL_DISPATCHED static void solve_any(sl_team team, const sl_system *system, double *scratch,
                                    int degree) {
    SL_WITH_DEGREE(degree, solve, team, system, scratch);
}

sl_code sl_solve_reduced(sl_team team, const sl_system *system, int degree, sl_arena *arena) {
    sl_arena_mark mark = sl_arena_here(arena);
    int unknowns = sl_space_unknowns(system->space, degree);
    double *scratch = SL_NEW(arena, double, sl_kkt_scratch(unknowns, system->row.count, degree));
    if (!scratch) {
        return SL_ERROR_MEMORY;
    }
    solve_any(team, system, scratch, degree);
    sl_arena_rewind(arena, mark);
    return SL_OK;
}
