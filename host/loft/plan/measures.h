/* The last part of a job: measure the surfaces that have passed their checks. */
#ifndef SL_LOFT_PLAN_MEASURES_H
#define SL_LOFT_PLAN_MEASURES_H

#include "loft/loft.h"
#include "loft/plan/job.h"

/* A loft's sums are those of these parts of each end, and then those of its wall. */
enum {
    SL_PART_CAP,
    SL_PART_EXTENSION,
    SL_PARTS_AN_END
};

/* The table of Gauss nodes around the surface, which the check of its sections reads too. */
void sl_plan_nodes(sl_job *job, sl_loft *loft);

void sl_plan_measures(sl_job *job, sl_loft *loft);

#endif
