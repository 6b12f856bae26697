#include "cli/suggest.h"

#include <ctype.h>
#include <string.h>

#include "base/vector.h"

enum {
    LONGEST = 40
};

static int same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, replacements and swaps of neighbours, whatever the case. */
static size_t edits(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t table[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i && j) {
                best = SL_MIN(table[i - 1][j], table[i][j - 1]) + 1;
                best = SL_MIN(best, table[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1])) {
                best = SL_MIN(best, table[i - 2][j - 2] + 1);
            }
            table[i][j] = best;
        }
    }
    return table[a_length][b_length];
}

void sl_suggestion_consider(sl_suggestion *suggestion, const char *candidate) {
    size_t typed = strnlen(suggestion->typed, LONGEST);
    size_t distance = edits(suggestion->typed, typed, candidate, strnlen(candidate, LONGEST));
    int near = distance <= 1 + typed / 4 || (typed > 2 && strstr(candidate, suggestion->typed));
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
