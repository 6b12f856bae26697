#include "loft/solve/solvers.h"

#include <lapacke.h>

#include "loft/solve/group.h"

void sl_solve_cholesky(double *band, int size, int degree) {
    if (LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', size, degree, band, degree + 1) != 0) {
        band[0] = NAN;
    }
}

/* How many of the first systems can be solved side by side. They must share their space. */
static int group_size(const sl_system *systems, int count) {
    int size = 1;
    while (size < SL_LANES && size < count && systems[size].stiffness == systems->stiffness) {
        size++;
    }
    return size;
}

static sl_code solve_group(sl_team team, const sl_system *systems, int count, int degree,
                           sl_arena *arena) {
    sl_offset doubles = 0;
    for (int i = 0; i < count; i++) {
        doubles += sl_kkt_scratch(systems->space.spans, systems[i].row.count, degree);
    }
    sl_arena_mark mark = sl_arena_here(arena);
    double *scratch = SL_NEW(arena, double, doubles);
    if (!scratch) {
        return SL_ERROR_MEMORY;
    }
    if (degree == 3) {
        sl_solve_cubic_group(team, systems, count, scratch);
    } else {
        sl_solve_general_group(team, systems, count, scratch, degree);
    }
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

sl_code sl_solve_reduced(sl_team team, const sl_system *systems, int count, int degree,
                         sl_arena *arena) {
    sl_code code = SL_OK;
    for (int first = 0; code == SL_OK && first < count;) {
        int size = group_size(systems + first, count - first);
        code = solve_group(team, systems + first, size, degree, arena);
        first += size;
    }
    return code;
}
