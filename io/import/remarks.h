/* Telling the user what had to be assumed about a file. */
#ifndef SL_IMPORT_REMARKS_H
#define SL_IMPORT_REMARKS_H

#include "base/error.h"

typedef struct {
    void (*say)(void *context, const char *line); /* may be NULL */
    void *context;
} sl_remarks;

/* Formats one printable line, and says it. */
#define SL_REMARK(remarks, ...)                                                                    \
    do {                                                                                           \
        sl_error remark;                                                                           \
        sl_error_set(&remark, __VA_ARGS__);                                                        \
        if ((remarks)->say) {                                                                      \
            (remarks)->say((remarks)->context, remark.text);                                       \
        }                                                                                          \
    } while (0)

#endif
