#include "io/import/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

enum {
    MOST_LOADED_BYTES = 1 << 30,
    DICOM_MAGIC_AT = 128,
    NIFTI_1_MAGIC_AT = 344,
    NIFTI_2_MAGIC_AT = 4
};

static const struct {
    const char *extension;
    sl_source_kind kind;
} extensions[] = {
    {".dcm", SL_SOURCE_DICOM}, {".dicom", SL_SOURCE_DICOM}, {".ima", SL_SOURCE_DICOM},
    {".nii", SL_SOURCE_NIFTI}, {".csv", SL_SOURCE_TABLE},   {".tsv", SL_SOURCE_TABLE},
    {".xyz", SL_SOURCE_TABLE}, {".txt", SL_SOURCE_TEXT},    {".dat", SL_SOURCE_TEXT},
    {".tab", SL_SOURCE_TEXT},  {".pts", SL_SOURCE_TEXT},    {".asc", SL_SOURCE_TEXT},
    {".prn", SL_SOURCE_TEXT},
};

static bool cut_ending(const char *path, size_t *length, const char *ending) {
    size_t size = strlen(ending);
    bool found = *length > size && strncasecmp(path + *length - size, ending, size) == 0;
    *length -= found ? size : 0;
    return found;
}

static sl_source_kind kind_by_name(const char *path, size_t *stem) {
    *stem = strlen(path);
    cut_ending(path, stem, ".gz");
    for (size_t i = 0; i < sizeof extensions / sizeof *extensions; i++) {
        if (cut_ending(path, stem, extensions[i].extension)) {
            return extensions[i].kind;
        }
    }
    return SL_SOURCE_OTHER;
}

size_t sl_source_stem(const char *path) {
    size_t stem;
    kind_by_name(path, &stem);
    return stem;
}

/* Without a preamble, a file starts with an early element of group 2 or 8, and soon has a UID. */
static bool starts_as_dicom(const char *head, size_t count) {
    bool early = (!head[1] && !head[3] && (head[0] == 2 || head[0] == 8)) ||
                 (!head[0] && !head[2] && head[1] == 8);
    return memcmp(head + DICOM_MAGIC_AT, "DICM", 4) == 0 ||
           (early &&
            (memmem(head, count, "1.2.840.10008.", 14) || memmem(head, count, "RTSTRUCT", 8)));
}

sl_code sl_source_identify(const char *path, sl_source_kind *kind, sl_error *error) {
    gzFile file;
    SL_TRY(sl_source_open(path, &file, error));
    char head[512] = {0};
    size_t count = 0;
    sl_code code = sl_source_read(file, head, sizeof head, &count, error);
    bool plain = gzdirect(file);
    gzclose(file);
    size_t stem;
    *kind = kind_by_name(path, &stem);
    if (starts_as_dicom(head, count)) {
        *kind = SL_SOURCE_DICOM;
    } else if (memcmp(head + NIFTI_1_MAGIC_AT, "n+1", 4) == 0 ||
               memcmp(head + NIFTI_2_MAGIC_AT, "n+2", 4) == 0) {
        *kind = SL_SOURCE_NIFTI;
    }
    if (code == SL_OK && *kind == SL_SOURCE_DICOM && !plain) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it is a gzipped DICOM file; unpack it first");
    }
    return code;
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
    return SL_FAIL(error, SL_ERROR_INPUT, "a table must be under 1 GiB");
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
