#include "io/import/detached.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "io/import/source.h"

static bool is_regular(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Both paths are real: absolute, and without links. */
static bool lies_openly_in(const char *folder, const char *path) {
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' &&
           !strstr(path + length, "/.");
}

static sl_code add_file(const sl_volume_request *request, const char *name, sl_raster *raster,
                        sl_error *error) {
    int folder_length = (int)(basename(request->path) - request->path);
    char folder[PATH_MAX], path[PATH_MAX], real_folder[PATH_MAX], real[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", folder_length, request->path);
    if (snprintf(path, sizeof path, "%.*s%s", *name == '/' ? 0 : folder_length, request->path,
                 name) >= PATH_MAX) {
        return SL_FAIL(error, SL_ERROR_INPUT, "the name of its data file is too long");
    }
    if (!realpath(folder, real_folder) || !realpath(path, real)) {
        return SL_FAIL(error, SL_ERROR_IO, "cannot open its data file %s: %s", path,
                       strerror(errno));
    }
    if (!request->allow_external && !lies_openly_in(real_folder, real)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "its data file %s is hidden, or lies outside its folder; --allow-external "
                       "reads it",
                       path);
    }
    if (!is_regular(real)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its data file %s is not a regular file", path);
    }
    raster->detached = true;
    SL_TRY(request->claim(request->context, path, error));
    return sl_raster_add_file(raster, path, error);
}

/* A name with a place for a number. It is taken apart, so that it never serves as a format. */
typedef struct {
    const char *before, *after;
    int before_length, after_length;
    int width;
    bool zeros;
    long first, last, step;
} series;

static bool read_series(const char *words, series *s) {
    const char *percent = strchr(words, '%');
    if (!percent) {
        return false;
    }
    char *at;
    bool zeros = percent[1] == '0' || percent[1] == '.';
    long width = strtol(percent + 1 + (percent[1] == '.'), &at, 10);
    if (width < 0 || width > 20 || (*at != 'd' && *at != 'i' && *at != 'u')) {
        return false;
    }
    *s = (series){words, at + 1,   (int)(percent - words), (int)strcspn(at + 1, " \t"), (int)width,
                  zeros, .step = 1};
    at += 1 + s->after_length;
    long *numbers[] = {&s->first, &s->last, &s->step};
    int count = 0;
    for (char *end; count < 3; count++, at = end) {
        long number = strtol(at, &end, 10);
        if (end == at || number < -INT_MAX || number > INT_MAX) {
            break;
        }
        *numbers[count] = number;
    }
    return count >= 2 && s->step != 0;
}

bool sl_detached_is_list(const char *words) {
    return strcmp(words, "LIST") == 0 || strncmp(words, "LIST ", strlen("LIST ")) == 0;
}

static sl_code add_list(const sl_volume_request *request, sl_fields *header, sl_raster *raster,
                        sl_error *error) {
    for (;;) {
        const char *line;
        SL_TRY(sl_fields_read_line(header, &line, error));
        if (!line) {
            return SL_OK;
        }
        if (*line) {
            SL_TRY(add_file(request, line, raster, error));
        }
    }
}

sl_code sl_detached_add(const sl_volume_request *request, sl_fields *header, const char *words,
                        sl_raster *raster, sl_error *error) {
    if (sl_detached_is_list(words)) {
        return add_list(request, header, raster, error);
    }
    series s;
    if (!read_series(words, &s)) {
        return add_file(request, words, raster, error);
    }
    for (long n = s.first; s.step > 0 ? n <= s.last : n >= s.last; n += s.step) {
        char name[PATH_MAX + 1];
        snprintf(name, sizeof name, s.zeros ? "%.*s%0*ld%.*s" : "%.*s%*ld%.*s", s.before_length,
                 s.before, s.width, n, s.after_length, s.after);
        SL_TRY(add_file(request, name, raster, error));
    }
    return SL_OK;
}

char *sl_detached_sibling(const char *path, const char *const *endings) {
    const char *name = basename(path);
    const char *dot = memrchr(name, '.', sl_source_without_gz(name));
    for (; dot && *endings; endings++) {
        char sibling[PATH_MAX];
        snprintf(sibling, sizeof sibling, "%.*s%s", (int)(dot - path), path, *endings);
        if (is_regular(sibling)) {
            return strdup(sibling);
        }
    }
    return NULL;
}
