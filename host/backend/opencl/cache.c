/* An entry is the binary and then a checksum of key and binary, since drivers crash on damaged
 * ones. It is renamed into place, so concurrent runs see all of it or nothing. */
#include "backend/opencl/cache.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LARGEST_ENTRY = 256 << 20
};

/* FNV-1a */
static uint64_t hash_more(uint64_t hash, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const unsigned char *)data)[i]) * 0x100000001B3U;
    }
    return hash;
}

uint64_t sl_cl_cache_key(const char *const *texts) {
    uint64_t key = 0xCBF29CE484222325U;
    for (; *texts; texts++) {
        key = hash_more(key, *texts, strlen(*texts) + 1);
    }
    return key;
}

/* The XDG rules ignore a folder that is not absolute. */
static bool entry_path(uint64_t key, const char *suffix, char path[PATH_MAX]) {
    const char *base = secure_getenv("XDG_CACHE_HOME");
    const char *below = "";
    if (!base || base[0] != '/') {
        base = secure_getenv("HOME");
        below = "/.cache";
    }
    return base && base[0] == '/' &&
           snprintf(path, PATH_MAX, "%s%s/stackloft/%016" PRIx64 "%s", base, below, key, suffix) <
               PATH_MAX;
}

/* An entry is code that will run, so it must be this user's own. */
static unsigned char *read_entry(int file, uint64_t key, size_t *size) {
    struct stat facts;
    uint64_t checksum;
    if (fstat(file, &facts) != 0 || !S_ISREG(facts.st_mode) || facts.st_uid != geteuid() ||
        facts.st_size <= (off_t)sizeof checksum || facts.st_size > LARGEST_ENTRY) {
        return NULL;
    }
    *size = (size_t)facts.st_size - sizeof checksum;
    unsigned char *binary = malloc(*size);
    if (binary && read(file, binary, *size) == (ssize_t)*size &&
        read(file, &checksum, sizeof checksum) == sizeof checksum &&
        checksum == hash_more(key, binary, *size)) {
        return binary;
    }
    free(binary);
    return NULL;
}

unsigned char *sl_cl_cache_load(uint64_t key, size_t *size) {
    char path[PATH_MAX];
    int file = entry_path(key, ".bin", path) ? open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;
    if (file < 0) {
        return NULL;
    }
    unsigned char *binary = read_entry(file, key, size);
    close(file);
    return binary;
}

/* Makes the last `levels` folders above `path`. A missing home is not ours to make. */
static void make_folders(const char *path, int levels) {
    for (; levels > 0; levels--) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s", path);
        for (int i = 0; i < levels; i++) {
            *strrchr(folder, '/') = '\0';
        }
        mkdir(folder, 0700);
    }
}

void sl_cl_cache_store(uint64_t key, const unsigned char *binary, size_t size) {
    char path[PATH_MAX];
    char draft[PATH_MAX];
    if (!entry_path(key, ".bin", path) || !entry_path(key, ".XXXXXX", draft)) {
        return;
    }
    make_folders(path, 2);
    int file = mkostemp(draft, O_CLOEXEC);
    if (file < 0) {
        return;
    }
    uint64_t checksum = hash_more(key, binary, size);
    bool whole = write(file, binary, size) == (ssize_t)size &&
                 write(file, &checksum, sizeof checksum) == sizeof checksum;
    if (close(file) != 0 || !whole || rename(draft, path) != 0) {
        unlink(draft);
    }
}
