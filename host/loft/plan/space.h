/* A spline space in a job. */
#ifndef SL_LOFT_PLAN_SPACE_H
#define SL_LOFT_PLAN_SPACE_H

#include "kernels/space.h"
#include "loft/plan/job.h"
#include "spline/curve.h"

/* Puts its knots in `region`, and adds the task that builds its tables. */
sl_space sl_plan_space(sl_job *job, const sl_curve_space *space, sl_region region);

#endif
