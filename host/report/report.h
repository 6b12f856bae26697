/* Making the HTML report of a surfaces file. */
#ifndef SL_REPORT_REPORT_H
#define SL_REPORT_REPORT_H

#include "stackloft/core.h"

typedef struct {
    const char *surfaces, *output;
    const char *contours; /* or NULL */
    bool replace, allow_external;
    const char *const *names; /* stacks to draw whatever the budget, by name or "~INDEX" */
    int name_count;
    size_t worst;  /* how many more to draw at most */
    size_t budget; /* bytes of geometry, beyond which none of the worst is added */
} sl_report_request;

typedef struct {
    size_t stacks, drawn;
    size_t over_budget; /* of the worst */
    size_t bytes;       /* of the whole page */
} sl_report_outcome;

sl_code sl_report_make(const sl_report_request *request, sl_report_outcome *outcome,
                       sl_error *error);

#endif
