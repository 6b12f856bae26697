/* Input files, plain or gzipped. */
#ifndef SL_IMPORT_SOURCE_H
#define SL_IMPORT_SOURCE_H

#include <zlib.h>

#include "stackloft/core.h"

/* Whether the first `length` bytes of `path` have this ending, in any case. */
bool sl_source_ends_with(const char *path, size_t length, const char *ending);

/* The length of `path` without a final ".gz". */
size_t sl_source_without_gz(const char *path);

/* Close it with gzclose(). */
sl_code sl_source_open(const char *path, gzFile *file, sl_error *error);

/* Reads up to `size` bytes. With `count` NULL, fewer is a failure. */
sl_code sl_source_read(gzFile file, void *bytes, size_t size, size_t *count, sl_error *error);

/* The whole content, in a new block. */
sl_code sl_source_load(const char *path, char **bytes, size_t *length, sl_error *error);

#endif
