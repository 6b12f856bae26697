/* A round is one job on a queue: it matches some lofts or solves their stale rows, as the state of
 * their fits says, or it measures some sheets. */
#ifndef SL_LOFT_ROUND_H
#define SL_LOFT_ROUND_H

#include "loft/model/loft.h"
#include "loft/plan/job.h"

/* The loft or the sheet is NULL, and it is the same for all the items of a round. */
typedef struct {
    sl_fit *fit;
    sl_loft *loft;
    sl_sheet *sheet;
} sl_round_item;

/* Plans an item in a dry job. */
void sl_round_add(sl_job *job, sl_round_item item);

/* Runs the items that the dry job holds. SL_ERROR_MEMORY means that the queue had no room, and
 * that nothing was done. */
sl_code sl_round_run(sl_job *job, const sl_round_item *items, size_t count,
                     sl_statistics *statistics, sl_error *error);

#endif
