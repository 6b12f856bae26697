/* Input files, plain or gzipped, and what kind each is. */
#ifndef SL_IMPORT_SOURCE_H
#define SL_IMPORT_SOURCE_H

#include <zlib.h>

#include "stackloft/core.h"

typedef enum {
    SL_SOURCE_DICOM,
    SL_SOURCE_NIFTI,
    SL_SOURCE_TABLE,
    SL_SOURCE_TEXT, /* named as text, which may or may not be a table */
    SL_SOURCE_OTHER
} sl_source_kind;

/* By content where a format has a signature, else by extension. */
sl_code sl_source_identify(const char *path, sl_source_kind *kind, sl_error *error);

/* The length of `path` without an extension that is known. The dots of a UID stay. */
size_t sl_source_stem(const char *path);

/* Close it with gzclose(). */
sl_code sl_source_open(const char *path, gzFile *file, sl_error *error);

/* Reads up to `size` bytes. With `count` NULL, fewer is a failure. */
sl_code sl_source_read(gzFile file, void *bytes, size_t size, size_t *count, sl_error *error);

/* The whole content, in a new block. */
sl_code sl_source_load(const char *path, char **bytes, size_t *length, sl_error *error);

#endif
