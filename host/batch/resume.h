/* Taking up the work that a stopped run left. */
#ifndef SL_BATCH_RESUME_H
#define SL_BATCH_RESUME_H

#include "batch/narrator.h"
#include "io/hdf5/surfaces.h"

/* Readies a claimed writer for the stacks from the narrator's first up to `end`. It keeps the
 * entries that were made with the same settings from the same stacks, or else none, and says so. */
sl_code sl_resume(sl_surfaces_writer *writer, sl_contours_reader *reader, size_t end,
                  const sl_narrator *narrator, sl_error *error);

#endif
