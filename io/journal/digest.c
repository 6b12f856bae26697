#include "io/journal/digest.h"

/* Analysers get the declarations alone: xxHash's code is not ours to check. */
#ifndef __clang_analyzer__
#define XXH_INLINE_ALL
#endif
#include <xxhash.h>

uint64_t sl_digest(const void *bytes, size_t size, uint64_t seed) {
    return XXH3_64bits_withSeed(size ? bytes : "", size, seed);
}

sl_digest_stream *sl_digest_stream_open(void) {
    XXH3_state_t *state = XXH3_createState();
    if (state) {
        XXH3_64bits_reset(state);
    }
    return (sl_digest_stream *)state;
}

void sl_digest_stream_close(sl_digest_stream *stream) {
    XXH3_freeState((XXH3_state_t *)stream);
}

void sl_digest_stream_add(sl_digest_stream *stream, const void *bytes, size_t size) {
    XXH3_64bits_update((XXH3_state_t *)stream, bytes, size);
}

uint64_t sl_digest_stream_take(sl_digest_stream *stream) {
    uint64_t digest = XXH3_64bits_digest((XXH3_state_t *)stream);
    XXH3_64bits_reset((XXH3_state_t *)stream);
    return digest;
}
