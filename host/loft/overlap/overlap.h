/* Checking the finished surfaces of a stack against each other. With solids counted as 1 and holes
 * as -1, the surfaces that enclose any point must come to 0 or 1. */
#ifndef SL_LOFT_OVERLAP_OVERLAP_H
#define SL_LOFT_OVERLAP_OVERLAP_H

#include "loft/loft.h"

/* Warns once of each surface that breaks that rule with a larger one, by more than the rows'
 * tolerance. Does nothing for one surface, or for open ones. Fails only for want of memory. */
sl_code sl_fit_check_overlaps(sl_fit *fit);

#endif
