/* How far a run has come: a bar on a terminal, and ever rarer plain lines in a log. */
#ifndef SL_BATCH_PROGRESS_H
#define SL_BATCH_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    size_t stacks;
    uint64_t points;
} sl_amount;

/* A zeroed one shows nothing. */
typedef struct {
    FILE *stream;
    bool is_bar, on_screen;
    sl_amount total, first; /* `first` was done before this run, and is no part of its rate */
    double start, due, interval;
} sl_progress;

/* Times are in seconds, on any one clock. */
sl_progress sl_progress_start(FILE *stream, sl_amount total, sl_amount done, double now);

/* Shows the state if that is due; a bar that is complete always is. */
void sl_progress_update(sl_progress *progress, sl_amount done, double now);

/* Takes the bar off the screen, to make way for a line. The next update brings it back. */
void sl_progress_clear(sl_progress *progress);

#endif
