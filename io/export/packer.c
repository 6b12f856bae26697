#include "io/export/packer.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

#include "base/vector.h"

enum {
    BLOCK_BYTES = 1 << 15,
    PACKED_BLOCK_ROOM = 256, /* deflate packs zeros a thousand to one */
    MEMORY_LEVEL = 8         /* zlib's default */
};

struct sl_packer {
    FILE *stream;
    bool gzip;
    uint64_t owed; /* zeros that are not written yet */
    z_stream deflater;
    uLong crc;
    uint64_t total; /* of the bytes before packing */
    Bytef zeros[BLOCK_BYTES];
    Bytef packed_zeros[PACKED_BLOCK_ROOM];
    size_t packed_zeros_count;
    uLong zeros_crc;
};

/* After a full flush the output ends on a byte, and nothing later refers to what came before. So
 * what lies between two of them may stand at any other. */
static bool start_gzip(sl_packer *packer) {
    z_stream *z = &packer->deflater;
    if (deflateInit2(z, Z_DEFAULT_COMPRESSION, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL, Z_RLE) !=
        Z_OK) {
        return false;
    }
    packer->gzip = true;
    z->next_in = packer->zeros;
    z->avail_in = BLOCK_BYTES;
    z->next_out = packer->packed_zeros;
    z->avail_out = PACKED_BLOCK_ROOM;
    deflate(z, Z_FULL_FLUSH);
    packer->packed_zeros_count = PACKED_BLOCK_ROOM - z->avail_out;
    packer->zeros_crc = crc32(0, packer->zeros, BLOCK_BYTES);
    /* RFC 1952: deflate, no flags and no time, from an unknown system. */
    static const Bytef header[] = {0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255};
    fwrite(header, 1, sizeof header, packer->stream);
    return z->avail_out > 0;
}

sl_packer *sl_packer_open(FILE *stream, bool gzip) {
    sl_packer *packer = calloc(1, sizeof *packer);
    if (!packer) {
        return NULL;
    }
    packer->stream = stream;
    if (gzip && !start_gzip(packer)) {
        sl_packer_close(packer);
        return NULL;
    }
    return packer;
}

static void drain(sl_packer *packer, int flush) {
    z_stream *z = &packer->deflater;
    Bytef packed[1 << 14];
    do {
        z->next_out = packed;
        z->avail_out = sizeof packed;
        deflate(z, flush);
        fwrite(packed, 1, sizeof packed - z->avail_out, packer->stream);
    } while (z->avail_out == 0);
    z->next_out = NULL;
}

/* At most a block. */
static void put(sl_packer *packer, const Bytef *bytes, size_t count) {
    if (!packer->gzip) {
        fwrite(bytes, 1, count, packer->stream);
        return;
    }
    packer->crc = crc32(packer->crc, bytes, (uInt)count);
    packer->total += count;
    packer->deflater.next_in = bytes;
    packer->deflater.avail_in = (uInt)count;
    drain(packer, Z_NO_FLUSH);
}

static void put_zero_block(sl_packer *packer) {
    if (!packer->gzip) {
        put(packer, packer->zeros, BLOCK_BYTES);
        return;
    }
    fwrite(packer->packed_zeros, 1, packer->packed_zeros_count, packer->stream);
    packer->crc = crc32_combine(packer->crc, packer->zeros_crc, BLOCK_BYTES);
    packer->total += BLOCK_BYTES;
}

static void settle_zeros(sl_packer *packer) {
    if (packer->gzip && packer->owed >= BLOCK_BYTES) {
        drain(packer, Z_FULL_FLUSH);
    }
    for (; packer->owed >= BLOCK_BYTES; packer->owed -= BLOCK_BYTES) {
        put_zero_block(packer);
    }
    put(packer, packer->zeros, packer->owed);
    packer->owed = 0;
}

void sl_packer_write(sl_packer *packer, const void *bytes, size_t count) {
    settle_zeros(packer);
    for (size_t done = 0; done < count; done += BLOCK_BYTES) {
        put(packer, (const Bytef *)bytes + done, SL_MIN(count - done, BLOCK_BYTES));
    }
}

void sl_packer_write_zeros(sl_packer *packer, uint64_t count) {
    packer->owed += count;
}

void sl_packer_finish(sl_packer *packer) {
    settle_zeros(packer);
    if (!packer->gzip) {
        return;
    }
    drain(packer, Z_FINISH);
    uint64_t trailer = packer->crc | packer->total << 32;
    for (int shift = 0; shift < 64; shift += 8) {
        fputc((int)(trailer >> shift & 0xff), packer->stream);
    }
}

void sl_packer_close(sl_packer *packer) {
    if (packer && packer->gzip) {
        deflateEnd(&packer->deflater);
    }
    free(packer);
}
