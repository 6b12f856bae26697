#include "report/rank.h"

#include <math.h>
#include <stdlib.h>

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

sl_standing sl_standing_make(size_t index, const sl_result *result) {
    double error = fmax(fmax(result->residual, result->stray), 0); /* fmax passes over a NaN */
    bool has_area = isfinite(result->area) && result->area > 0;
    return (sl_standing){.index = index,
                         .status = result->status,
                         .causes = result->status == SL_STATUS_FINE ? 0 : result->causes,
                         .error = has_area ? error / sqrt(result->area) : error};
}

static int compare(const void *left, const void *right) {
    const sl_standing *a = left;
    const sl_standing *b = right;
    const int orders[] = {COMPARE(!a->asked, !b->asked), COMPARE(a->asked, b->asked),
                          COMPARE(b->leads, a->leads), COMPARE(b->status, a->status),
                          COMPARE(b->error, a->error)};
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
        if (orders[i]) {
            return orders[i];
        }
    }
    return COMPARE(a->index, b->index);
}

void sl_standing_sort(sl_standing *ranks, size_t count) {
    uint32_t seen[SL_STATUS_FAILED + 1] = {0};
    bool met[SL_STATUS_FAILED + 1] = {false};
    qsort(ranks, count, sizeof *ranks, compare);
    for (sl_standing *rank = ranks; rank < ranks + count; rank++) {
        if (!rank->asked) {
            rank->leads = !met[rank->status] || (rank->causes & ~seen[rank->status]);
            met[rank->status] = true;
            seen[rank->status] |= rank->causes;
        }
    }
    qsort(ranks, count, sizeof *ranks, compare);
}
