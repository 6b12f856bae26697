/* Joining shards into the file that a single run would have written. */
#ifndef SL_BATCH_MERGE_H
#define SL_BATCH_MERGE_H

#include "batch/tally.h"

/* The shards may come in any order, but must be all those of one run, each once. */
sl_code sl_merge(char *const *shards, size_t count, const char *output, bool replace,
                 sl_tally *tally, sl_error *error);

#endif
