#include "io/import/stream.h"

#include <bzlib.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/vector.h"
#include "io/import/source.h"

enum {
    BUFFER_BYTES = 1 << 16,
    MOST_AT_ONCE = 1 << 30,
    EITHER_WRAPPER = MAX_WBITS + 32
};

struct sl_stream {
    gzFile gzipped; /* either this is open, */
    FILE *plain;    /* or this, for data that may start like gzip by chance */
    sl_packing packing;
    bool unpacking; /* within a member; packed data may be several, one after another */
    bool has_member;
    z_stream zlib;
    bz_stream bzip2;
    size_t at, end; /* what is left of the buffer */
    char buffer[BUFFER_BYTES];
};

/* Leaves the buffer empty only at the end of the file. */
static sl_code refill(sl_stream *s, sl_error *error) {
    if (s->at < s->end) {
        return SL_OK;
    }
    s->at = 0;
    if (s->gzipped) {
        return sl_source_read(s->gzipped, s->buffer, BUFFER_BYTES, &s->end, error);
    }
    s->end = fread(s->buffer, 1, BUFFER_BYTES, s->plain);
    if (ferror(s->plain)) {
        return SL_FAIL(error, SL_ERROR_IO, "cannot read it: %s", strerror(errno));
    }
    return SL_OK;
}

static sl_code start_member(sl_stream *s, sl_error *error) {
    s->unpacking = s->packing == SL_PACKING_BZIP2 ? BZ2_bzDecompressInit(&s->bzip2, 0, 0) == BZ_OK
                                                  : inflateInit2(&s->zlib, EITHER_WRAPPER) == Z_OK;
    s->has_member = true;
    return s->unpacking ? SL_OK : SL_FAIL_MEMORY(error);
}

static void end_member(sl_stream *s) {
    if (s->unpacking && s->packing == SL_PACKING_BZIP2) {
        BZ2_bzDecompressEnd(&s->bzip2);
    } else if (s->unpacking) {
        inflateEnd(&s->zlib);
    }
    s->unpacking = false;
}

/* Unpacks what the buffer holds, as far as there is room. */
static sl_code unpack(sl_stream *s, char *bytes, unsigned room, size_t *made, sl_error *error) {
    bool ended, sound;
    unsigned left = (unsigned)(s->end - s->at);
    if (s->packing == SL_PACKING_BZIP2) {
        s->bzip2.next_in = s->buffer + s->at;
        s->bzip2.avail_in = left;
        s->bzip2.next_out = bytes;
        s->bzip2.avail_out = room;
        int status = BZ2_bzDecompress(&s->bzip2);
        ended = status == BZ_STREAM_END;
        sound = status == BZ_OK;
        s->at = s->end - s->bzip2.avail_in;
        *made = room - s->bzip2.avail_out;
    } else {
        s->zlib.next_in = (Bytef *)s->buffer + s->at;
        s->zlib.avail_in = left;
        s->zlib.next_out = (Bytef *)bytes;
        s->zlib.avail_out = room;
        int status = inflate(&s->zlib, Z_NO_FLUSH);
        ended = status == Z_STREAM_END;
        sound = status == Z_OK || status == Z_BUF_ERROR;
        s->at = s->end - s->zlib.avail_in;
        *made = room - s->zlib.avail_out;
    }
    if (ended) {
        end_member(s);
    } else if (!sound) {
        return SL_FAIL(error, SL_ERROR_INPUT, "its compressed data is damaged");
    } else if (!left && !*made) {
        return SL_FAIL(error, SL_ERROR_INPUT, "it is cut short");
    }
    return SL_OK;
}

/* Between members. What follows the last one, such as a final newline, is ignored. */
static bool is_over(const sl_stream *s) {
    if (s->at == s->end) {
        return true;
    }
    char first = s->packing == SL_PACKING_BZIP2 ? 'B' : '\x1f';
    return s->has_member && s->buffer[s->at] != first;
}

sl_code sl_stream_read(sl_stream *stream, void *bytes, size_t size, size_t *count,
                       sl_error *error) {
    size_t total = 0;
    while (total < size) {
        SL_TRY(refill(stream, error));
        if (!stream->unpacking && is_over(stream)) {
            break;
        }
        size_t made = SL_MIN(size - total, MOST_AT_ONCE);
        if (stream->packing == SL_PACKING_NONE) {
            made = SL_MIN(made, stream->end - stream->at);
            memcpy((char *)bytes + total, stream->buffer + stream->at, made);
            stream->at += made;
        } else {
            SL_TRY(stream->unpacking ? SL_OK : start_member(stream, error));
            SL_TRY(unpack(stream, (char *)bytes + total, (unsigned)made, &made, error));
        }
        total += made;
    }
    if (count) {
        *count = total;
    }
    return count || total == size ? SL_OK : SL_FAIL(error, SL_ERROR_INPUT, "it is cut short");
}

static sl_code pass_bytes(sl_stream *s, int64_t count, sl_error *error) {
    char passed[4096];
    for (; count > 0; count -= (int64_t)sizeof passed) {
        SL_TRY(sl_stream_read(s, passed, SL_MIN((size_t)count, sizeof passed), NULL, error));
    }
    return SL_OK;
}

static sl_code pass_lines(sl_stream *s, int64_t count, sl_error *error) {
    while (count > 0) {
        char byte;
        SL_TRY(sl_stream_read(s, &byte, 1, NULL, error));
        count -= byte == '\n';
    }
    return SL_OK;
}

sl_code sl_stream_open(const char *path, const sl_stream_start *start, sl_stream **stream,
                       sl_error *error) {
    sl_stream *s = *stream = calloc(1, sizeof *s);
    if (!s) {
        return SL_FAIL_MEMORY(error);
    }
    if (start->maybe_gzipped) {
        SL_TRY(sl_source_open(path, &s->gzipped, error));
    } else if (!(s->plain = fopen(path, "rbe"))) {
        return SL_FAIL(error, SL_ERROR_IO, "cannot open it: %s", strerror(errno));
    }
    SL_TRY(pass_bytes(s, start->offset, error));
    SL_TRY(pass_lines(s, start->lines, error));
    s->packing = start->packing;
    return pass_bytes(s, start->skip, error);
}

void sl_stream_close(sl_stream *stream) {
    if (!stream) {
        return;
    }
    end_member(stream);
    if (stream->gzipped) {
        gzclose(stream->gzipped);
    }
    if (stream->plain) {
        fclose(stream->plain);
    }
    free(stream);
}
