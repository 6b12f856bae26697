/* Solving rows' KKT systems through LAPACKE, from the matrices that the kernels built. `team`
 * names the memory that holds them. */
#ifndef SL_LOFT_SOLVE_SOLVERS_H
#define SL_LOFT_SOLVE_SOLVERS_H

#include "base/arena.h"
#include "kernels/basis.h"
#include "stackloft/core.h"

/* As the positive definite bands of kernels/kkt.h, by Cholesky. Sets each system's `solved`. */
sl_code sl_solve_reduced(sl_team team, const sl_system *systems, int count, int degree,
                         sl_arena *arena);

/* As the full indefinite band of Eq. 18, by LU with pivoting: several times slower, but stable
 * where points nearly coincide or the system is nearly singular. If it is exactly singular, the
 * curve is left as it was. The check of the row that follows judges the result. */
sl_code sl_solve_pivoted(sl_team team, const sl_system *system, int degree, sl_arena *arena);

#endif
