/* Acting on the checks of rows that have just been solved. */
#ifndef SL_LOFT_ROWS_REVIEW_H
#define SL_LOFT_ROWS_REVIEW_H

#include "loft/model/loft.h"

/* Takes the curves and verdicts of the stale rows from a job's `memory`. A row that is poor stays
 * stale, with more guides or narrower windows. */
sl_code sl_loft_review_rows(sl_loft *loft, const char *memory);

#endif
