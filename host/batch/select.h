/* Which stacks of a surfaces file --stack means. */
#ifndef SL_BATCH_SELECT_H
#define SL_BATCH_SELECT_H

#include "stackloft/core.h"

typedef struct {
    size_t first;
    size_t count; /* at least 1; the others have the name of the first */
} sl_selection;

/* Those named `wanted`, or else the one that it gives as "~INDEX". `path` is for the message. */
sl_code sl_select_stacks(const sl_surfaces_reader *reader, const char *path, const char *wanted,
                         sl_selection *selection, sl_error *error);

#endif
