/* Taking a contours file in batches, and knowing it by its content. */
#ifndef SL_BATCH_INPUT_H
#define SL_BATCH_INPUT_H

#include "stackloft/core.h"

/* The end of a batch that starts at `first`: as many stacks before `end` as have about `points`
 * points, and at least one. */
size_t sl_input_batch_end(const sl_contours_reader *reader, size_t first, size_t end,
                          uint64_t points);

/* As sl_contours_reader_read(), but only a fault of the file itself is SL_ERROR_INPUT. */
sl_code sl_input_read(sl_contours_reader *reader, size_t first, size_t end, sl_contours *contours,
                      sl_error *error);

/* Of all that a fit sees of stack `index` of the batch that starts at `first`, and of its place in
 * the file. The digest of several stacks is the sum of theirs. */
uint64_t sl_input_stack_digest(const sl_contours *contours, size_t first, size_t index);

/* Reads the stacks from `first` up to `end`, and adds their digests to `sum`. */
sl_code sl_input_digest(sl_contours_reader *reader, size_t first, size_t end, uint64_t *sum,
                        sl_error *error);

#endif
