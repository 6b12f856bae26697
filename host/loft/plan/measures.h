/* A job that measures some sheets. */
#ifndef SL_LOFT_PLAN_MEASURES_H
#define SL_LOFT_PLAN_MEASURES_H

#include "loft/model/loft.h"
#include "loft/plan/job.h"

void sl_plan_measures(sl_job *job, sl_sheet *sheet);

/* Once the job has run. */
void sl_sheet_read_measures(sl_sheet *sheet, const sl_job *job);

#endif
