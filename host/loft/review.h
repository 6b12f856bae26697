/* Acting on the checks of a loft's rows. */
#ifndef SL_LOFT_REVIEW_H
#define SL_LOFT_REVIEW_H

#include "loft/loft.h"
#include "loft/plan/job.h"

/* Reads each row's verdict. A row that can be improved gets guides or tighter windows, and stays
 * stale; if there is none, the loft moves on to SL_LOFT_LOFTING. */
sl_code sl_loft_review_rows(sl_loft *loft, const sl_job *job);

#endif
