/* The second half of a job: loft the rows, check the surface's sections, and measure it. */
#ifndef SL_LOFT_PLAN_SURFACE_H
#define SL_LOFT_PLAN_SURFACE_H

#include "loft/job.h"
#include "loft/loft.h"

/* Sections are checked on each row, and at each quarter of the way to the next. */
enum {
    SL_SECTIONS_A_BAND = 4
};

/* Each end has two strips for its cap, and two for its extension; the surface's own follow. */
enum {
    SL_STRIPS_A_PART = 2,
    SL_STRIPS_AN_END = 2 * SL_STRIPS_A_PART
};

/* The dry run comes before the profile is known, and makes room for the largest. */
void sl_plan_surface(sl_job *job, sl_loft *loft);

/* Forgets all surfaces planned so far. */
void sl_plan_surface_clear(sl_job *job);

#endif
