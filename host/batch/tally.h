/* How many stacks were fine, warned about or failed, and why. */
#ifndef SL_BATCH_TALLY_H
#define SL_BATCH_TALLY_H

#include "batch/say.h"
#include "stackloft/core.h"

enum {
    SL_STATUS_COUNT = SL_STATUS_FAILED + 1,
    SL_CAUSE_GROUPS = SL_CAUSE_COUNT + 1 /* the last is for stacks with no cause that we know */
};

/* "fine", "warned" and "failed". */
extern const char *const sl_status_words[SL_STATUS_COUNT];

typedef struct {
    size_t stacks, surfaces, points, control_points;
    size_t with_status[SL_STATUS_COUNT];
    size_t with_cause[SL_STATUS_COUNT][SL_CAUSE_GROUPS]; /* a stack may have several */
} sl_tally;

/* Whether a warned or failed stack counts under `group`: an sl_cause, or SL_CAUSE_COUNT. */
bool sl_tally_in_group(const sl_result *result, int group);

void sl_tally_add(sl_tally *tally, const sl_result *result);

/* Adds every stack of a file. */
sl_code sl_tally_add_file(sl_tally *tally, sl_surfaces_reader *reader, sl_error *error);

/* One line of totals, and one of causes for each of the two bad statuses that occurs. */
void sl_tally_print(const sl_tally *tally, FILE *stream);

#endif
