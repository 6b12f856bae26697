/* The fine match says where each point's rung would be shortest. Following it exactly would let the
 * parameter's speed drift from row to row, and every change of speed costs knots. So each point
 * gets a gate: the parameters at which its rung slips no farther along the wall than its curvature
 * there allows. The taut string through the gates is the most even parameter that they permit, and
 * on smooth rows that is plain arc length. */
#ifndef SL_LOFT_MATCH_FINE_H
#define SL_LOFT_MATCH_FINE_H

#include "loft/match/pair.h"

/* Sets the row's parameters, and `even` to whether they are arc length. */
sl_code sl_match_finely(const sl_row_pair *p, bool *even);

#endif
