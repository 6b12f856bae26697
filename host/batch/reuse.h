/* Recognising an output that is already the result of the run at hand. */
#ifndef SL_BATCH_REUSE_H
#define SL_BATCH_REUSE_H

#include "batch/run.h"
#include "io/hdf5/surfaces.h"

/* Looks at an existing output if the request says `reuse`, or if the run that wrote it was stopped
 * before it could tidy up. One that is the wanted result is `reused`, and `tally` gets its stacks.
 * Any other is then an error, unless forced. */
sl_code sl_reuse_try(const sl_request *request, sl_contours_reader *reader, const sl_origin *wanted,
                     bool *reused, sl_tally *tally, sl_error *error);

#endif
