#include "import/naming.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/import/encoding.h"

char *sl_naming_join(const char *first, const char *between, const char *second) {
    bool guessed = false;
    char *a = sl_encoding_guess(first, strlen(first), &guessed);
    char *b = sl_encoding_guess(second, strlen(second), &guessed);
    char *joined = NULL;
    if (a && b && asprintf(&joined, "%s%s%s", a, *a && *b ? between : "", b) >= 0) {
        sl_text_make_printable(joined);
    } else {
        joined = NULL;
    }
    free(a);
    free(b);
    return joined;
}

char *sl_naming_claim(sl_keys *taken, const char *name) {
    char *claimed = strdup(name);
    while (claimed) {
        size_t *uses = sl_keys_at(taken, sl_keys_hash(0, claimed, strlen(claimed)));
        if (uses && ++*uses == 1) {
            break;
        }
        char *next;
        bool made = uses && asprintf(&next, "%s (%zu)", claimed, *uses) >= 0;
        free(claimed);
        claimed = made ? next : NULL;
    }
    return claimed;
}
