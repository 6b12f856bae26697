#include "import/stems.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "import/formats.h"
#include "import/naming.h"

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool could_clash(const char *const *arguments, size_t count) {
    sl_keys stems = {0};
    bool clash = false;
    for (size_t i = 0; !clash && i < count; i++) {
        const char *name = is_folder(arguments[i]) ? "" : basename(arguments[i]);
        size_t *uses = sl_keys_at(&stems, sl_keys_hash(0, name, sl_format_stem(name)));
        clash = !uses || (*uses)++;
    }
    free(stems.slots);
    return clash;
}

/* The path from the root, with a slash after a folder. A link keeps the name that the user gave. */
static char *spell_out(const char *path) {
    const char *name = basename(path);
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0) {
        name += strlen(name);
    }
    char *parent;
    if (asprintf(&parent, "%.*s%s", (int)(name - path), path, name == path ? "." : "") < 0) {
        return NULL;
    }
    char *real = realpath(parent, NULL);
    const char *folder = real ? real : parent;
    if (strcmp(folder, "/") == 0) {
        folder = "";
    }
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

char **sl_stems_prefixes(const char *const *arguments, size_t count) {
    bool clash = could_clash(arguments, count);
    char **prefixes = calloc(count + 1, sizeof *prefixes);
    for (size_t i = 0; prefixes && i < count; i++) {
        const char *path = arguments[i];
        const char *plain = is_folder(path) ? "" : basename(path);
        prefixes[i] = clash ? spell_out(path) : strdup(plain);
        if (!prefixes[i]) {
            sl_stems_free(prefixes);
            return NULL;
        }
    }
    if (prefixes && *prefixes && clash) {
        cut_common_folder(prefixes);
    }
    return prefixes;
}

void sl_stems_free(char **prefixes) {
    for (char **prefix = prefixes; prefix && *prefix; prefix++) {
        free(*prefix);
    }
    free(prefixes);
}

char *sl_stems_make(const char *prefix, const char *argument, const char *path) {
    const char *below = path + strlen(argument);
    char *stem = sl_naming_join(prefix, "", below + (*below == '/'));
    if (stem) {
        stem[sl_format_stem(stem)] = 0;
    }
    return stem;
}
