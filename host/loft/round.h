/* A round is one job on a queue: it solves the stale rows of some lofts, or measures some sheets.
 */
#ifndef SL_LOFT_ROUND_H
#define SL_LOFT_ROUND_H

#include "loft/model/loft.h"
#include "loft/plan/job.h"

/* One of the two is NULL, and it is the same for all the items of a round. */
typedef struct {
    sl_loft *loft;
    sl_sheet *sheet;
} sl_round_item;

static inline sl_fit *sl_round_item_fit(sl_round_item item) {
    return item.loft ? item.loft->fit : item.sheet->loft->fit;
}

/* Plans an item in a dry job. */
void sl_round_add(sl_job *job, sl_round_item item);

/* Runs the items that the dry job holds. SL_ERROR_MEMORY means that the queue had no room, and
 * that nothing was done. */
sl_code sl_round_run(sl_job *job, const sl_round_item *items, size_t count,
                     sl_statistics *statistics, sl_error *error);

#endif
