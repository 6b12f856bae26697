/* The fine match says where each point's rung would be shortest. Following it exactly would let the
 * parameter's speed drift from row to row, and every change of speed costs knots. So each point
 * gets a gate: the parameters at which its rung slips no farther along the wall than its curvature
 * there allows. The taut string through the gates is the most even parameter that they permit, and
 * on smooth rows that is plain arc length. */
#ifndef SL_LOFT_MATCH_FINE_H
#define SL_LOFT_MATCH_FINE_H

#include "loft/match/terms.h"

/* Replaces the parameters that the row would have by itself, and sets `even` to whether the new
 * ones are arc length. The `ends` of its rungs count from the place `origin` on the row before. */
sl_code sl_match_finely(const sl_row_pair *p, const sl_rung_ends *ends, double origin, bool *even);

#endif
