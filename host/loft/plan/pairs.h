/* A job that compares the shapes of neighbouring rows. */
#ifndef SL_LOFT_PLAN_PAIRS_H
#define SL_LOFT_PLAN_PAIRS_H

#include "loft/model/loft.h"
#include "loft/plan/job.h"

/* Adds the pairs of the loft that are sure to need a fine match. Their rungs' ends will lie one
 * after another, from the loft's `rung_ends`. */
void sl_plan_pairs(sl_job *job, sl_loft *loft);

/* After the last loft. */
void sl_plan_pairs_end(sl_job *job);

#endif
