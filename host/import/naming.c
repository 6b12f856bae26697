#include "import/naming.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "io/import/encoding.h"
#include "io/import/source.h"

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool could_clash(char *const *arguments, int count) {
    sl_keys stems = {0};
    bool clash = false;
    for (int i = 0; !clash && i < count; i++) {
        const char *name = is_folder(arguments[i]) ? "" : basename(arguments[i]);
        size_t *uses = sl_keys_at(&stems, sl_keys_hash(0, name, sl_source_stem(name)));
        clash = !uses || (*uses)++;
    }
    free(stems.slots);
    return clash;
}

/* The path from the root, with a slash after a folder. A link keeps the name that the user gave. */
static char *spell_out(const char *path) {
    const char *name = basename(path);
    name += strcmp(name, ".") == 0 || strcmp(name, "..") == 0 ? strlen(name) : 0;
    char *parent;
    if (asprintf(&parent, "%.*s%s", (int)(name - path), path, name == path ? "." : "") < 0) {
        return NULL;
    }
    char *real = realpath(parent, NULL);
    const char *folder = !real ? parent : real[1] ? real : "";
    char *whole;
    int length = asprintf(&whole, "%s/%s%s", folder, name, *name && is_folder(path) ? "/" : "");
    free(real);
    free(parent);
    return length < 0 ? NULL : whole;
}

static void cut_common_folder(char **paths) {
    size_t common = strlen(paths[0]);
    for (char **path = paths; *path; path++) {
        size_t same = 0;
        while (same < common && (*path)[same] == paths[0][same]) {
            same++;
        }
        for (common = same; common && paths[0][common - 1] != '/';) {
            common--;
        }
    }
    for (char **path = paths; *path; path++) {
        memmove(*path, *path + common, strlen(*path + common) + 1);
    }
}

char **sl_naming_prefixes(char *const *arguments, int count) {
    bool clash = could_clash(arguments, count);
    char **prefixes = calloc((size_t)count + 1, sizeof *prefixes);
    for (int i = 0; prefixes && i < count; i++) {
        const char *path = arguments[i];
        prefixes[i] = clash ? spell_out(path) : strdup(is_folder(path) ? "" : basename(path));
        if (!prefixes[i]) {
            sl_naming_free(prefixes);
            return NULL;
        }
    }
    if (prefixes && *prefixes && clash) {
        cut_common_folder(prefixes);
    }
    return prefixes;
}

void sl_naming_free(char **prefixes) {
    for (char **prefix = prefixes; prefix && *prefix; prefix++) {
        free(*prefix);
    }
    free(prefixes);
}

char *sl_naming_stem(const char *prefix, const char *argument, const char *path) {
    const char *below = path + strlen(argument);
    char *stem = sl_naming_join(prefix, "", below + (*below == '/'));
    if (stem) {
        stem[sl_source_stem(stem)] = 0;
    }
    return stem;
}

char *sl_naming_join(const char *first, const char *between, const char *second) {
    bool guessed = false;
    char *a = sl_encoding_guess(first, strlen(first), &guessed);
    char *b = sl_encoding_guess(second, strlen(second), &guessed);
    char *joined = NULL;
    if (a && b && asprintf(&joined, "%s%s%s", a, *b ? between : "", b) >= 0) {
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
