/* One run of `fit`, from file to file: resuming, fitting, finishing, and telling the user. */
#ifndef SL_BATCH_RUN_H
#define SL_BATCH_RUN_H

#include "base/settings.h"
#include "batch/shard.h"
#include "batch/tally.h"

typedef struct {
    const char *input, *output;
    const char *timings;  /* or NULL */
    sl_settings settings; /* before they follow the input */
    bool force, reuse, quiet, allow_external;
    sl_shard shard;
    size_t threads, batch_points; /* 0 to choose */
} sl_request;

/* Speaks on stderr, but leaves an error to the caller. The tally is of the whole output. */
sl_code sl_run_fit(const sl_request *request, sl_tally *tally, sl_error *error);

#endif
