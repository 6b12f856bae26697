/* Lines for the user. */
#ifndef SL_BATCH_SAY_H
#define SL_BATCH_SAY_H

#include <stdio.h>

/* Prints one line, in which users' text cannot steer a terminal. */
void sl_say(FILE *stream, const char *format, ...) __attribute__((format(printf, 2, 3)));

static inline const char *sl_plural(size_t count) {
    return count == 1 ? "" : "s";
}

#endif
