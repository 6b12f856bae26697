/* Making equal parameters on neighbouring rows mean the same place on the shape. A rung joins two
 * such places. Each row is matched once, with the row before.
 *
 * A row's parameters follow from those of the row before, so they are set in order. But the dear
 * part of a fine match compares only shapes, and a kernel does that ahead for all the pairs that
 * are sure to need one. */
#ifndef SL_LOFT_MATCH_MATCH_H
#define SL_LOFT_MATCH_MATCH_H

#include "loft/match/pair.h"

typedef struct sl_rung_ends sl_rung_ends; /* see kernels/match.h */

/* Closed rows that are not poles. They come with the parameters of sl_parameters(). */
typedef struct {
    sl_row *rows;
    int count;
    sl_match_rule rule;
} sl_match_run;

/* Whether a row needs a fine match with the one before, whatever their parameters are. */
bool sl_match_is_sure_to_be_fine(const sl_row *row, sl_match_rule rule);

/* The points of all such rows. */
size_t sl_match_run_sure_points(sl_match_run run);

/* Sets the rows' parameters. `found` has the ends of the rungs from those points, or is NULL. The
 * host finds any that it lacks, or that cannot be right. */
sl_code sl_rows_match(sl_match_run run, const sl_rung_ends *found, sl_arena *arena);

#endif
