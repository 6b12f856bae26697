/* Fitting a row within a distance of its drawn points. Its curve passes through its keys. Where it
 * misses a drawn point, the keys beside that are nudged, and if that does not do, it gets another.
 * At worst every drawn point becomes a key, so this always ends. */
#ifndef SL_LOFT_ROWS_APPROXIMATE_H
#define SL_LOFT_ROWS_APPROXIMATE_H

#include "loft/model/loft.h"

/* Sets the residual and the stray of a row that has just been solved, and leaves it stale if it is
 * not yet near enough. */
sl_code sl_approximation_review(const sl_fit *fit, sl_row *row);

/* Makes the row pass through all drawn points on the edges that are true in edges[count], or on all
 * edges if that is NULL. Sets `changed` to whether it did not yet. */
sl_code sl_approximation_restore(const sl_fit *fit, sl_row *row, const bool *edges, bool *changed);

#endif
