#include "io/import/legend.h"

#include <stdlib.h>
#include <string.h>

/* Reads one character of text, which may be an entity, and moves past it. */
static char unescape(const char **at) {
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
    for (size_t i = 0; i < sizeof entities / sizeof *entities; i++) {
        if (strncmp(*at, entities[i], strlen(entities[i])) == 0) {
            *at += strlen(entities[i]);
            return "&<>\"'"[i];
        }
    }
    return *(*at)++;
}

static void read_name(const char *at, sl_legend_entry *entry) {
    at += strspn(at, " \t\r\n");
    bool literal = strncmp(at, "<![CDATA[", 9) == 0;
    at += literal ? 9 : 0;
    size_t length = 0;
    while (*at && length + 1 < sizeof entry->name &&
           (literal ? strncmp(at, "]]>", 3) != 0 : *at != '<')) {
        entry->name[length++] = (char)(literal ? *at++ : unescape(&at));
    }
    while (length && (unsigned char)entry->name[length - 1] <= ' ') {
        length--;
    }
    entry->name[length] = 0;
}

bool sl_legend_next(const char **xml, sl_legend_entry *entry) {
    for (const char *tag; (tag = strstr(*xml, "<Label "));) {
        *xml = strchrnul(tag, '>');
        const char *key = memmem(tag, (size_t)(*xml - tag), " Key=", 5);
        if (key && **xml) {
            entry->value = strtoll(key + 6, NULL, 10);
            read_name(*xml + 1, entry);
            return true;
        }
    }
    return false;
}
