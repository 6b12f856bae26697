#include "io/import/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

enum {
    MOST_LOADED_BYTES = 1 << 30
};

bool sl_source_ends_with(const char *path, size_t length, const char *ending) {
    size_t size = strlen(ending);
    return length > size && strncasecmp(path + length - size, ending, size) == 0;
}

size_t sl_source_without_gz(const char *path) {
    size_t length = strlen(path);
    return sl_source_ends_with(path, length, ".gz") ? length - strlen(".gz") : length;
}

sl_code sl_source_open(const char *path, gzFile *file, sl_error *error) {
    *file = gzopen(path, "rbe");
    return *file ? SL_OK : SL_FAIL(error, SL_ERROR_IO, "cannot open it: %s", strerror(errno));
}

sl_code sl_source_read(gzFile file, void *bytes, size_t size, size_t *count, sl_error *error) {
    size_t got = gzfread(bytes, 1, size, file);
    int status;
    gzerror(file, &status);
    if (count) {
        *count = got;
    }
    if (status == Z_ERRNO) {
        return SL_FAIL(error, SL_ERROR_IO, "cannot read it: %s", strerror(errno));
    }
    if (status == Z_BUF_ERROR || (status == Z_OK && !count && got < size)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it is cut short");
    }
    return status == Z_OK ? SL_OK
                          : SL_FAIL(error, SL_ERROR_INPUT, "its compressed data is damaged");
}

static sl_code read_all(gzFile file, char **bytes, size_t *length, sl_error *error) {
    for (size_t size = 1 << 16; size <= MOST_LOADED_BYTES; size *= 2) {
        char *grown = realloc(*bytes, size);
        if (!grown) {
            return SL_FAIL_MEMORY(error);
        }
        *bytes = grown;
        size_t count;
        SL_TRY(sl_source_read(file, grown + *length, size - *length, &count, error));
        *length += count;
        if (*length < size) {
            return SL_OK;
        }
    }
    return SL_FAIL(error, SL_ERROR_INPUT, "it must be under 1 GiB");
}

sl_code sl_source_load(const char *path, char **bytes, size_t *length, sl_error *error) {
    gzFile file;
    *bytes = NULL;
    *length = 0;
    SL_TRY(sl_source_open(path, &file, error));
    sl_code code = read_all(file, bytes, length, error);
    gzclose(file);
    if (code != SL_OK) {
        free(*bytes);
        *bytes = NULL;
    }
    return code;
}
