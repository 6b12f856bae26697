/* Which stacks are most worth looking at. */
#ifndef SL_REPORT_RANK_H
#define SL_REPORT_RANK_H

#include "stackloft/core.h"

typedef struct {
    size_t index;
    sl_status status;
    uint32_t causes;
    double error; /* the larger of residual and stray, over the square root of the area */
    int asked;    /* 1 for the first stack asked for, 2 for the next, and 0 if it was not */
    bool leads;   /* set by sorting: the worst of its status, or of one of its causes within that */
} sl_standing;

sl_standing sl_standing_make(size_t index, const sl_result *result);

/* Those asked for; then the worst of each status and cause, so that a common one hides no other;
 * then the rest. Failed is worse than warned, and within a status a larger error is worse. */
void sl_standing_sort(sl_standing *ranks, size_t count);

#endif
