/* Finding the word that a mistyped one was meant to be. */
#ifndef SL_CLI_SUGGEST_H
#define SL_CLI_SUGGEST_H

#include <stddef.h>

typedef struct {
    const char *typed;
    const char *best; /* NULL until a candidate is near enough */
    size_t distance;
} sl_suggestion;

void sl_suggestion_consider(sl_suggestion *suggestion, const char *candidate);

#endif
