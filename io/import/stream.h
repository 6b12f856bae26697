/* The bytes of a file from some place on, unpacked as they are read. */
#ifndef SL_IMPORT_STREAM_H
#define SL_IMPORT_STREAM_H

#include "stackloft/core.h"

typedef enum {
    SL_PACKING_NONE,
    SL_PACKING_DEFLATE, /* with the wrapper of gzip or of zlib */
    SL_PACKING_BZIP2
} sl_packing;

/* The steps from the start of a file to its data, in their order. */
typedef struct {
    bool maybe_gzipped; /* the file as a whole, header and all */
    int64_t offset;     /* bytes to pass */
    int64_t lines;      /* lines to pass after those */
    sl_packing packing; /* of what follows */
    int64_t skip;       /* unpacked bytes to pass */
} sl_stream_start;

typedef struct sl_stream sl_stream;

/* Close the stream even after a failure. */
sl_code sl_stream_open(const char *path, const sl_stream_start *start, sl_stream **stream,
                       sl_error *error);
void sl_stream_close(sl_stream *stream);

/* Reads up to `size` bytes. With `count` NULL, fewer is a failure. */
sl_code sl_stream_read(sl_stream *stream, void *bytes, size_t size, size_t *count, sl_error *error);

#endif
