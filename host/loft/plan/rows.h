/* The first part of a job: solve the stale rows, bring all rows to the common knots, check them. */
#ifndef SL_LOFT_PLAN_ROWS_H
#define SL_LOFT_PLAN_ROWS_H

#include "loft/loft.h"
#include "loft/plan/job.h"

void sl_plan_rows(sl_job *job, sl_loft *loft);

/* After the last loft. */
void sl_plan_rows_end(sl_job *job);

/* The bytes of one curve in a space of `spans` spans. */
size_t sl_curve_bytes(int spans, int degree);

#endif
