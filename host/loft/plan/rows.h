/* A job that solves the stale rows of some lofts, and checks them. */
#ifndef SL_LOFT_PLAN_ROWS_H
#define SL_LOFT_PLAN_ROWS_H

#include "loft/model/loft.h"
#include "loft/plan/job.h"

void sl_plan_rows(sl_job *job, sl_loft *loft);

/* After the last loft. */
void sl_plan_rows_end(sl_job *job);

#endif
