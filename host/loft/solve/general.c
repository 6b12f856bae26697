#define SL_ANY_DEGREE
#include "base/dispatch.h"
#include "loft/solve/group.h"

SL_DISPATCHED void sl_solve_general_group(sl_team team, const sl_system *systems, int count,
                                          double *scratch, int degree) {
    sl_solve_group(team, systems, count, scratch, sl_degree_in_range(degree));
}
