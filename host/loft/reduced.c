#include "loft/solvers.h"

#include <lapacke.h>

#define SL_LANES 1 /* LAPACK takes one row at a time */
#include "base/dispatch.h"
#include "kernels/kkt.h"

SL_INLINE void solve(sl_team team, const sl_system *system, double *scratch, int degree) {
    int width = 2 * degree;
    sl_kkt kkt = sl_kkt_open(team, system, 1, scratch, degree);
    sl_kkt_assemble(team, &kkt, degree);
    if (LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', kkt.unknowns, width, kkt.band, width + 1) != 0) {
        sl_kkt_deliver(team, &kkt, 0, degree, false);
        return;
    }
    int round = 0;
    do {
        LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'L', kkt.unknowns, width, 3, kkt.band, width + 1,
                            kkt.step, kkt.unknowns);
    } while (sl_kkt_continue(team, &kkt, round++, degree));
}

SL_DISPATCHED static void solve_any(sl_team team, const sl_system *system, double *scratch,
                                    int degree) {
    SL_WITH_DEGREE(degree, solve, team, system, scratch);
}

sl_code sl_solve_reduced(char *memory, const sl_system *system, int degree, sl_arena *arena) {
    sl_arena_mark mark = sl_arena_here(arena);
    int unknowns = sl_space_unknowns(system->space, degree);
    double *scratch = SL_NEW(arena, double, sl_kkt_scratch(unknowns, system->row.count, degree));
    if (!scratch) {
        return SL_ERROR_MEMORY;
    }
    solve_any((sl_team){.memory = memory}, system, scratch, degree);
    sl_arena_rewind(arena, mark);
    return SL_OK;
}
