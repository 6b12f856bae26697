/* Taking a finished surface and its measures out of a job. */
#ifndef SL_LOFT_HARVEST_H
#define SL_LOFT_HARVEST_H

#include "loft/loft.h"
#include "loft/plan/job.h"

/* Sets the loft's surface, in input coordinates, and its miss, volume, area and moment. */
sl_code sl_loft_harvest(sl_loft *loft, const sl_job *job);

#endif
