/* The two simple codecs. DCMTK's own refuse frames of one bit a pixel. */
#include "io/import/codecs.h"

#include <stdlib.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    RLE_HEADER_BYTES = 64
};

static void unpack_bits(const uint8_t *bytes, size_t first, size_t count, uint16_t *pixels) {
    memset(pixels, 0, count * sizeof *pixels);
    for (size_t at = first; at < first + count; at++) {
        if (bytes[at / 8]) {
            pixels[at - first] = bytes[at / 8] >> at % 8 & 1;
        } else {
            at |= 7; /* on to the next byte */
        }
    }
}

void sl_pixels_unpack(const uint8_t *bytes, int bits, size_t first, size_t count,
                      uint16_t *pixels) {
    if (bits == 1) {
        unpack_bits(bytes, first, count, pixels);
    } else if (bits == 8) {
        for (size_t i = 0; i < count; i++) {
            pixels[i] = bytes[first + i];
        }
    } else {
        for (size_t i = 0, at = 2 * first; i < count; i++, at += 2) {
            pixels[i] = (uint16_t)(bytes[at] | bytes[at + 1] << 8);
        }
    }
}

static size_t little_32(const uint8_t *bytes) {
    return bytes[0] | (size_t)bytes[1] << 8 | (size_t)bytes[2] << 16 | (size_t)bytes[3] << 24;
}

/* Expands PackBits into at most `room` bytes, `stride` apart, and returns their number. */
static size_t expand(const uint8_t *at, const uint8_t *end, uint8_t *bytes, size_t stride,
                     size_t room) {
    size_t made = 0;
    while (made < room && end - at >= 2) {
        int code = *at++;
        if (code < 128) {
            for (int n = 0; n <= code && made < room && at < end; n++) {
                bytes[stride * made++] = *at++;
            }
        } else if (code > 128) {
            for (int n = 0; n < 257 - code && made < room; n++) {
                bytes[stride * made++] = *at;
            }
            at++;
        }
    }
    return made;
}

/* A header gives the number of segments and their offsets. Each holds one byte of every pixel, the
 * highest first. Single bits are packed, or by some writers given a byte each. */
bool sl_decode_rle(const sl_packed_frame *frame, uint16_t *pixels) {
    size_t count = (size_t)frame->rows * (size_t)frame->columns;
    size_t segments = frame->bits == 16 ? 2 : 1;
    if (frame->length < RLE_HEADER_BYTES || little_32(frame->bytes) != segments) {
        return false;
    }
    uint8_t *bytes = calloc(count, segments);
    bool whole = bytes;
    int bits = 8 * (int)segments;
    for (size_t s = 0; whole && s < segments; s++) {
        size_t start = little_32(frame->bytes + 4 + 4 * s);
        size_t end = s + 1 < segments ? little_32(frame->bytes + 8 + 4 * s) : frame->length;
        size_t made = 0;
        if (start >= RLE_HEADER_BYTES && start <= end && end <= frame->length) {
            made = expand(frame->bytes + start, frame->bytes + end, bytes + segments - 1 - s,
                          segments, count);
        }
        size_t packed = (count + 7) / 8;
        if (frame->bits == 1 && made < count && (made == packed || made == packed + 1)) {
            bits = 1;
        } else {
            whole = made == count;
        }
    }
    if (whole) {
        sl_pixels_unpack(bytes, bits, 0, count, pixels);
    }
    free(bytes);
    return whole;
}

bool sl_decode_deflate(const sl_packed_frame *frame, uint16_t *pixels) {
    size_t count = (size_t)frame->rows * (size_t)frame->columns;
    size_t size = (count * (size_t)frame->bits + 7) / 8;
    uint8_t *bytes = malloc(size + 1); /* the frame may be padded to an even length */
    z_stream stream = {.next_in = frame->bytes,
                       .avail_in = (uInt)frame->length,
                       .next_out = bytes,
                       .avail_out = (uInt)size + 1};
    bool whole = false;
    if (bytes && inflateInit2(&stream, -MAX_WBITS) == Z_OK) {
        whole = inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.total_out >= size;
        inflateEnd(&stream);
    }
    if (whole) {
        sl_pixels_unpack(bytes, frame->bits, 0, count, pixels);
    }
    free(bytes);
    return whole;
}
