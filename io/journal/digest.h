/* A fast 64-bit digest (XXH3). It detects accidents, and is no defence against forgery. */
#ifndef SL_IO_JOURNAL_DIGEST_H
#define SL_IO_JOURNAL_DIGEST_H

#include <stddef.h>
#include <stdint.h>

/* Digests can be chained, by giving one as the seed of the next. */
uint64_t sl_digest(const void *bytes, size_t size, uint64_t seed);

/* A digest of bytes that come in pieces, which does not depend on where they are cut. */
typedef struct sl_digest_stream sl_digest_stream;

sl_digest_stream *sl_digest_stream_open(void); /* NULL if out of memory */
void sl_digest_stream_close(sl_digest_stream *stream);
void sl_digest_stream_add(sl_digest_stream *stream, const void *bytes, size_t size);
/* Returns the digest so far, and starts anew. */
uint64_t sl_digest_stream_take(sl_digest_stream *stream);

#endif
