/* Matching a row by its start alone, which keeps its parameter's speed as it is. */
#ifndef SL_LOFT_MATCH_PHASE_H
#define SL_LOFT_MATCH_PHASE_H

#include "loft/match/pair.h"

/* For two rows whose parameter is arc length: sets `fits` to whether rungs at equal shares slip no
 * more than they may, and if so `shift` to what makes them slip least. */
sl_code sl_phase_by_length(const sl_row_pair *p, double *shift, bool *fits);

/* For any parameters: sets `shift` to what brings the rows nearest, and `fits` to whether the
 * polygon midway between them is then simple. */
sl_code sl_phase_by_parameter(const sl_row_pair *p, double *shift, bool *fits);

#endif
