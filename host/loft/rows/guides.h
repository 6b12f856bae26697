/* Keeping a row's curve near its polygon, by making it pass through more points of that polygon. */
#ifndef SL_LOFT_ROWS_GUIDES_H
#define SL_LOFT_ROWS_GUIDES_H

#include "loft/model/row.h"

/* `--tolerance auto`: a quarter of the row's median edge, which lets samples of a smooth shape
 * bulge as they should, but at least 0.2% of the stack's diagonal. NaN if memory ran out. */
double sl_row_auto_tolerance(const sl_row *row, double diagonal, sl_arena *arena);

/* Adds the guides that the row's corners are expected to need, before anything is solved. */
bool sl_row_guide_ahead(sl_row *row, sl_arena *arena);

/* Adds guides to each edge whose measured stray is over `limit`. */
bool sl_row_guide(sl_row *row, const float *strays, double limit, sl_arena *arena);

/* In the middle of each edge that is true in edges[count]. */
bool sl_row_halve_edges(sl_row *row, const bool *edges, sl_arena *arena);

#endif
