/* What `fit` says on stderr as its stacks are saved. */
#ifndef SL_BATCH_NARRATOR_H
#define SL_BATCH_NARRATOR_H

#include "batch/progress.h"
#include "batch/tally.h"
#include "batch/timings.h"

/* Set the first four, and zero the rest. */
typedef struct {
    const char *input, *output;
    bool quiet;     /* it then speaks only of bad stacks and of a device that fails */
    size_t first;   /* the input's index of the first stack */
    sl_tally tally; /* of all the stacks saved, by earlier runs too */
    size_t named[SL_STATUS_COUNT], unnamed; /* of the warned and failed ones */
    sl_progress progress;
    bool device_failed;
} sl_narrator;

/* Tells how things go, unless quiet. */
#define SL_TELL(narrator, ...) ((narrator)->quiet ? (void)0 : sl_say(stderr, __VA_ARGS__))

/* Counts the next stack, and names it if it is among the first to be warned about or to fail
 * for one of its causes. */
void sl_narrator_add(sl_narrator *narrator, const char *name, const sl_result *result);

/* Speaks only the first time. */
void sl_narrator_device_failed(sl_narrator *narrator, const char *device, const char *why);

/* Once started, progress is shown whenever it is asked for and due. */
void sl_narrator_start_progress(sl_narrator *narrator, sl_amount total);
void sl_narrator_show_progress(sl_narrator *narrator);

/* `reused` if the output was already there. */
void sl_narrator_summarise(sl_narrator *narrator, const sl_timings *timings, bool reused);

#endif
