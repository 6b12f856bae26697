#include "batch/narrator.h"

#include <inttypes.h>

#include "base/clock.h"

enum {
    MOST_NAMED = 100 /* stacks of each bad status */
};

void sl_narrator_add(sl_narrator *narrator, const char *name, const sl_result *result) {
    size_t index = narrator->first + narrator->tally.stacks;
    size_t alike_before = narrator->tally.with_status[result->status];
    sl_tally_add(&narrator->tally, result);
    if (result->status == SL_STATUS_FINE || alike_before > MOST_NAMED) {
        return;
    }
    sl_progress_clear(&narrator->progress);
    if (alike_before == MOST_NAMED) {
        sl_say(stderr, "%s: more stacks %s; 'stackloft info --all' lists them", narrator->input,
               sl_status_words[result->status]);
    } else {
        sl_say(stderr, "%s: stack %zu '%s': %s: %s", narrator->input, index, name,
               result->status == SL_STATUS_FAILED ? "failed" : "warning",
               result->message ? result->message : "");
    }
}

void sl_narrator_device_failed(sl_narrator *narrator, const char *device, const char *why) {
    if (!narrator->device_failed) {
        sl_progress_clear(&narrator->progress);
        sl_say(stderr, "%s failed, and the CPU takes over its work: %s", device, why);
    }
    narrator->device_failed = true;
}

static sl_amount amount_saved(const sl_narrator *narrator) {
    return (sl_amount){narrator->tally.stacks, narrator->tally.points};
}

void sl_narrator_start_progress(sl_narrator *narrator, sl_amount total) {
    if (!narrator->quiet) {
        narrator->progress =
            sl_progress_start(stderr, total, amount_saved(narrator), sl_clock_now());
    }
}

void sl_narrator_show_progress(sl_narrator *narrator) {
    sl_progress_update(&narrator->progress, amount_saved(narrator), sl_clock_now());
}

void sl_narrator_summarise(sl_narrator *narrator, const sl_timings *timings, bool reused) {
    const sl_tally *tally = &narrator->tally;
    const sl_statistics *counts = &timings->statistics;
    if (narrator->quiet) {
        return;
    }
    sl_progress_clear(&narrator->progress);
    sl_tally_print(tally, stderr);
    if (counts->rows_solved_again || counts->rows_repaired) {
        sl_say(stderr, "%" PRIu64 " rows solved: %" PRIu64 " solved again, %" PRIu64 " repaired",
               counts->rows_solved, counts->rows_solved_again, counts->rows_repaired);
    }
    if (reused) {
        sl_say(stderr, "%s: already holds this result", narrator->output);
    } else {
        sl_say(stderr, "wrote %s: %zu surface%s, %zu control points, in %.2f s (%.1f stacks/s)",
               narrator->output, tally->surfaces, sl_plural(tally->surfaces), tally->control_points,
               timings->wall, (double)timings->stacks / timings->wall);
    }
}
