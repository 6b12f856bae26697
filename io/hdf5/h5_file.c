#include "io/hdf5/h5_file.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "io/hdf5/h5_watch.h"

enum {
    METADATA_CACHE_BYTES = 1 << 21
};

void sl_h5_quiet(void) {
    /* HDF5's exit handler crashes on a file whose closing failed, as on a full disk. This has no
     * effect in a program that has used HDF5 already. */
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

/* The innermost entry has the cause. HDF5's longer ones are put in plain words. */
static herr_t find_cause(unsigned depth, const H5E_error2_t *entry, void *cause) {
    static const char *const plain[][2] = {{"truncated file", "the file is truncated"},
                                           {"file signature not found", "it is not an HDF5 file"},
                                           {"too many links", "its links form a cycle"},
                                           {"traversal operator failed", "a link leads nowhere"},
                                           {"component not found", "a link leads nowhere"}};
    if (depth > 0) {
        return 0;
    }
    const char *text = entry->desc ? entry->desc : "";
    const char *number = strstr(text, "errno = ");
    if (number) {
        text = strerror((int)strtol(number + strlen("errno = "), NULL, 10));
    }
    if (strstr(text, "bad version number for layout") ||
        strstr(text, "bad version number for datatype")) {
        sl_error_set(
            cause,
            ": it is damaged, or in the newest layout of HDF5 2.0, which HDF5 %d.%d cannot "
            "read; write it without libver=\"latest\", or copy it with HDF5 2.0's "
            "h5repack --low=0 --high=2",
            H5_VERS_MAJOR, H5_VERS_MINOR);
        return 0;
    }
    for (size_t i = 0; i < sizeof plain / sizeof *plain; i++) {
        text = strstr(text, plain[i][0]) ? plain[i][1] : text;
    }
    sl_error_set(cause, ": %s", text);
    return 0;
}

void sl_h5_explain(sl_error *error, const char *path, const char *format, ...) {
    sl_error cause = {""}, what;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, find_cause, &cause);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what.text, sizeof what.text, format, arguments);
    va_end(arguments);
    sl_error_set(error, "%s: %s%s", path, what.text, cause.text);
}

void sl_h5_release(hid_t id) {
    if (id > 0) {
        H5Idec_ref(id);
    }
}

hid_t sl_h5_access_list(void) {
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    /* Outputs have a lock of their own, and many cluster file systems refuse HDF5's. */
    H5Pset_file_locking(access, false, true);
#endif
    /* Left to grow, this cache takes many times its nominal size. */
    H5AC_cache_config_t cache = {.version = H5AC__CURR_CACHE_CONFIG_VERSION};
    H5Pget_mdc_config(access, &cache);
    cache.max_size = METADATA_CACHE_BYTES;
    H5Pset_mdc_config(access, &cache);
    return access;
}

void sl_h5_fix_cache(hid_t file, size_t bytes) {
    H5AC_cache_config_t cache = {.version = H5AC__CURR_CACHE_CONFIG_VERSION};
    H5Fget_mdc_config(file, &cache);
    cache.set_initial_size = true;
    cache.initial_size = cache.min_size = cache.max_size = bytes;
    H5Fset_mdc_config(file, &cache);
}

/* NOLINTBEGIN(readability-non-const-parameter): HDF5 sets the signature */
static herr_t refuse_link(const char *parent_file, const char *parent_group, const char *file,
                          const char *object, unsigned *flags, hid_t access, void *data) {
    (void)parent_file, (void)parent_group, (void)file, (void)object;
    (void)flags, (void)access, (void)data;
    H5Epush2(H5E_DEFAULT, __FILE__, __func__, __LINE__, H5E_ERR_CLS, H5E_LINK, H5E_CALLBACK,
             "it is a link to another file; --allow-external follows it");
    return -1;
}
/* NOLINTEND(readability-non-const-parameter) */

static bool is_old_mat_file(const char *path) {
    char start[sizeof "MATLAB 5"] = "";
    FILE *stream = fopen(path, "rbe");
    bool old = stream && fgets(start, sizeof start, stream) && strcmp(start, "MATLAB 5") == 0;
    if (stream) {
        fclose(stream);
    }
    return old;
}

static sl_code check_path(const char *path, uint64_t *size, sl_error *error) {
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
        return SL_FAIL(error, SL_ERROR_IO, "%s: cannot open: %s", path, strerror(errno));
    }
    if (!S_ISREG(status.st_mode) || status.st_size == 0) {
        const char *other = S_ISDIR(status.st_mode) ? "a folder" : "not a regular file";
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: cannot open: it is %s", path,
                       S_ISREG(status.st_mode) ? "empty" : other);
    }
    if (is_old_mat_file(path)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: this MAT-file is not HDF5; save it with -v7.3",
                       path);
    }
    *size = status.st_size;
    return SL_OK;
}

sl_code sl_h5_open(const char *path, bool allow_external, sl_h5_file *file, sl_error *error) {
    uint64_t size;
    *file = (sl_h5_file){0};
    SL_TRY(check_path(path, &size, error));
    sl_h5_quiet();
    *file = (sl_h5_file){.links = H5Pcreate(H5P_DATASET_ACCESS),
                         .transfer = H5Pcreate(H5P_DATASET_XFER),
                         .path = strdup(path),
                         .size = size,
                         .allow_external = allow_external};
    hid_t list = sl_h5_access_list();
    sl_code code = SL_OK;
    if (!file->path || (!allow_external && H5Pset_elink_cb(file->links, refuse_link, NULL) < 0)) {
        code = SL_FAIL_MEMORY(error);
    } else {
        file->id = SL_H5_WATCH(file, H5Fopen(path, H5F_ACC_RDONLY, list));
        code = file->id < 0 ? SL_H5_FAIL(error, SL_ERROR_INPUT, path, "cannot open") : SL_OK;
    }
    sl_h5_release(list);
    if (code != SL_OK) {
        sl_h5_close(file);
    }
    return code;
}

void sl_h5_close(sl_h5_file *file) {
    sl_h5_quiet();
    sl_h5_release(file->links);
    sl_h5_release(file->transfer);
    sl_h5_release(file->id);
    free(file->path);
    *file = (sl_h5_file){0};
}

bool sl_h5_has(const sl_h5_file *file, const char *name) {
    sl_h5_quiet();
    return SL_H5_WATCH(file, H5Lexists(file->id, name, file->links)) > 0;
}

sl_code sl_h5_object_open(const sl_h5_file *file, const char *name, hid_t *object,
                          sl_error *error) {
    sl_h5_quiet();
    *object = SL_H5_WATCH(file, H5Oopen(file->id, name, file->links));
    if (*object < 0) {
        return SL_H5_FAIL(error, SL_ERROR_INPUT, file->path, "cannot open /%s",
                          name + (*name == '/'));
    }
    return SL_OK;
}
