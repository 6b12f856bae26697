#include "io/import/walk.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"

static bool push(sl_walk *walk, const char *folder, const char *name) {
    char *path;
    bool joined = !*folder || folder[strlen(folder) - 1] == '/';
    if (asprintf(&path, "%s%s%s", folder, joined ? "" : "/", name) < 0) {
        return false;
    }
    if (!SL_LIST_ADD(walk->pending, path)) {
        free(path);
        return false;
    }
    return true;
}

static int last_first(const void *a, const void *b) {
    return strverscmp(*(char *const *)b, *(char *const *)a);
}

/* Returns 0 or an error number. */
static int list_folder(sl_walk *walk, const char *path) {
    DIR *folder = opendir(path);
    if (!folder) {
        return errno;
    }
    size_t first = walk->pending.count;
    int failure = 0;
    for (const struct dirent *entry; !failure && (errno = 0, entry = readdir(folder));) {
        bool own = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0;
        failure = own || push(walk, path, entry->d_name) ? 0 : ENOMEM;
    }
    failure = failure ? failure : errno;
    closedir(folder);
    qsort(walk->pending.items + first, walk->pending.count - first, sizeof(char *), last_first);
    return failure;
}

static uint64_t folder_key(const struct stat *status) {
    return sl_keys_hash(status->st_dev, &status->st_ino, sizeof status->st_ino);
}

static bool is_first_visit(sl_walk *walk, uint64_t key) {
    size_t *visits = sl_keys_at(&walk->seen, key);
    return visits && !(*visits)++;
}

/* A file is known by its folder and name, so that two links to one file stay two inputs. */
static bool is_new_file(sl_walk *walk, const sl_found *entry) {
    const char *name = basename(entry->path);
    char parent[PATH_MAX];
    snprintf(parent, sizeof parent, "%.*s.", (int)(name - entry->path), entry->path);
    struct stat status;
    if (stat(parent, &status) != 0) {
        return true;
    }
    uint64_t key = sl_keys_hash(folder_key(&status), name, strlen(name));
    if (!entry->named) {
        return !sl_keys_get(&walk->seen, key);
    }
    return (name[0] == '.' || !sl_keys_get(&walk->seen, folder_key(&status))) &&
           is_first_visit(walk, key);
}

/* False after entering a folder, of which there is nothing to say. */
static bool examine(sl_walk *walk, sl_found *entry, sl_error *why) {
    int failure = 0;
    if (!entry->named && basename(entry->path)[0] == '.') {
        entry->kind = SL_ENTRY_HIDDEN;
    } else if (stat(entry->path, &entry->status) != 0) {
        failure = errno;
    } else if (S_ISREG(entry->status.st_mode)) {
        entry->kind = is_new_file(walk, entry) ? SL_ENTRY_FILE : SL_ENTRY_REPEATED;
    } else if (!S_ISDIR(entry->status.st_mode)) {
        entry->kind = SL_ENTRY_SPECIAL;
    } else if (!is_first_visit(walk, folder_key(&entry->status))) {
        entry->kind = SL_ENTRY_REPEATED;
    } else if (!(failure = list_folder(walk, entry->path))) {
        return false;
    }
    if (failure) {
        entry->kind = SL_ENTRY_FAILED;
        sl_error_set(why, "cannot open it: %s", strerror(failure));
    }
    return true;
}

sl_code sl_walk_start(sl_walk *walk, const char *path, sl_error *error) {
    walk->at_start = true;
    return push(walk, "", path) ? SL_OK : SL_FAIL_MEMORY(error);
}

sl_found sl_walk_next(sl_walk *walk, sl_error *why) {
    while (walk->pending.count) {
        free(walk->current);
        walk->current = walk->pending.items[--walk->pending.count];
        sl_found entry = {.path = walk->current, .named = walk->at_start};
        walk->at_start = false;
        if (examine(walk, &entry, why)) {
            return entry;
        }
    }
    return (sl_found){.kind = SL_ENTRY_END};
}

void sl_walk_free(sl_walk *walk) {
    while (walk->pending.count) {
        free(walk->pending.items[--walk->pending.count]);
    }
    free(walk->pending.items);
    free(walk->current);
    free(walk->seen.slots);
    *walk = (sl_walk){0};
}
