/* Recognising an output that is already the result of the run at hand. */
#ifndef SL_BATCH_REUSE_H
#define SL_BATCH_REUSE_H

#include "batch/run.h"
#include "io/hdf5/surfaces.h"

/* Keeps such an output if the request says so, or if the run that wrote it was stopped before it
 * could tidy up; `tally` then gets its stacks. Any other output is an error there, unless forced.
 */
sl_code sl_reuse_try(const sl_request *request, sl_contours_reader *reader, const sl_origin *wanted,
                     bool *reused, sl_tally *tally, sl_error *error);

#endif
