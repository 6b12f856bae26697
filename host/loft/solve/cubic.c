#include "base/dispatch.h"
#include "loft/solve/group.h"

SL_DISPATCHED void sl_solve_cubic_group(sl_team team, const sl_system *systems, int count,
                                        double *scratch) {
    sl_solve_group(team, systems, count, scratch, 3);
}
