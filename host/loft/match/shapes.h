/* Comparing the shapes of two rows on the host, with the code of the match kernel. */
#ifndef SL_LOFT_MATCH_SHAPES_H
#define SL_LOFT_MATCH_SHAPES_H

#include "loft/match/terms.h"

/* Where each rung of the row may end; NULL if memory runs out. */
const sl_rung_ends *sl_row_pair_find_ends(const sl_row_pair *p);

/* For two rows whose parameter is arc length: sets `fits` to whether rungs at equal shares slip no
 * more than they may, and if so `shift` to what makes them slip least. */
sl_code sl_phase_by_length(const sl_row_pair *p, double *shift, bool *fits);

/* For any parameters: sets `shift` to what brings the rows nearest, and `fits` to whether the
 * polygon midway between them is then simple. */
sl_code sl_phase_by_parameter(const sl_row_pair *p, double *shift, bool *fits);

#endif
