/* What is in a contours or surfaces file, for people or as JSON. */
#ifndef SL_BATCH_DESCRIBE_H
#define SL_BATCH_DESCRIBE_H

#include <stdio.h>

#include "stackloft/core.h"

typedef struct {
    FILE *stream;
    bool json, all, allow_external;
} sl_description;

sl_code sl_describe(const char *path, const sl_description *wanted, sl_error *error);

#endif
