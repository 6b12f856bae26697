/* Returning a failure with its message. */
#ifndef SL_BASE_ERROR_H
#define SL_BASE_ERROR_H

#include "stackloft/core.h"

/* Formats one line into `error`, which may be NULL. Control characters become '?'. */
void sl_error_set(sl_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Sets the message and has the value `code`. A macro, so that analysers see that value. */
#define SL_FAIL(error, code, ...) (sl_error_set(error, __VA_ARGS__), (code))
#define SL_FAIL_MEMORY(error) SL_FAIL(error, SL_ERROR_MEMORY, "out of memory")

/* Returns from the calling function if `call` fails. */
#define SL_TRY(call)                                                                               \
    do {                                                                                           \
        sl_code tried = (call);                                                                    \
        if (tried != SL_OK) {                                                                      \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

#endif
