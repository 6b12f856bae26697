/* The second part of a job: loft the rows, and check the surface's sections. */
#ifndef SL_LOFT_PLAN_SURFACE_H
#define SL_LOFT_PLAN_SURFACE_H

#include "loft/loft.h"
#include "loft/plan/job.h"

/* The dry run comes before the profile is known, and makes room for the largest. */
void sl_plan_surface(sl_job *job, sl_loft *loft);

/* Forgets all surfaces planned so far, and their measures. */
void sl_plan_surface_clear(sl_job *job);

#endif
