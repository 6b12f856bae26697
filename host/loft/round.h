/* One trip of some lofts through the kernels. */
#ifndef SL_LOFT_ROUND_H
#define SL_LOFT_ROUND_H

#include "loft/loft.h"
#include "loft/plan/job.h"

/* Adds the loft to a job's dry run. */
void sl_round_add(sl_job *job, sl_loft *loft);

/* Solves and checks the lofts that were added, and lofts those whose rows are good. Each is then
 * done, failed, or ready for another round. An error is the device's, and leaves them in no state
 * to go on; or it is SL_ERROR_MEMORY, and nothing has changed. */
sl_code sl_round_run(sl_job *job, sl_loft **lofts, size_t count, sl_statistics *statistics,
                     sl_error *error);

#endif
