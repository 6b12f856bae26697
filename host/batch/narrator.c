#include "batch/narrator.h"

#include <inttypes.h>
#include <string.h>

#include "base/clock.h"

enum {
    EXAMPLES_A_CAUSE = 3,
    MOST_NAMED = 8,   /* stacks of each bad status */
    BRIEF_BYTES = 160 /* of a message, after which no further remark is shown */
};

/* Whether a stack that has been counted is among the first with one of its causes. */
static bool is_example(const sl_tally *tally, const sl_result *result) {
    for (int group = 0; group < SL_CAUSE_GROUPS; group++) {
        if (sl_tally_in_group(result, group) &&
            tally->with_cause[result->status][group] <= EXAMPLES_A_CAUSE) {
            return true;
        }
    }
    return false;
}

/* The length of the first remarks of a message. */
static size_t brief_length(const char *message) {
    int depth = 0; /* advice, in brackets, belongs to its remark */
    size_t length = 0;
    for (; message[length]; length++) {
        depth += (message[length] == '(') - (message[length] == ')');
        if (length >= BRIEF_BYTES && depth <= 0 && strncmp(message + length, "; ", 2) == 0) {
            break;
        }
    }
    return length;
}

void sl_narrator_add(sl_narrator *narrator, const char *name, const sl_result *result) {
    size_t index = narrator->first + narrator->tally.stacks;
    sl_tally_add(&narrator->tally, result);
    if (result->status == SL_STATUS_FINE) {
        return;
    }
    if (narrator->named[result->status] == MOST_NAMED || !is_example(&narrator->tally, result)) {
        narrator->unnamed++;
        return;
    }
    narrator->named[result->status]++;
    const char *message = result->message ? result->message : "";
    size_t length = brief_length(message);
    sl_progress_clear(&narrator->progress);
    sl_say(stderr, "%s: stack %zu '%s': %s: %.*s%s", narrator->input, index, name,
           result->status == SL_STATUS_FAILED ? "failed" : "warning", (int)length, message,
           message[length] ? "; ..." : "");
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
    sl_progress_clear(&narrator->progress);
    if (narrator->unnamed) {
        sl_say(stderr, "and %zu more like these; 'stackloft info --all %s' lists them",
               narrator->unnamed, narrator->output);
    }
    if (narrator->quiet) {
        return;
    }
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
