/* What the mesh formats share: little-endian numbers, and text for headers. */
#ifndef SL_IO_EXPORT_BYTES_H
#define SL_IO_EXPORT_BYTES_H

#include <stdbool.h>
#include <string.h>

#include "base/text.h"
#include "base/vector.h"

enum {
    SL_WORD_BYTES = 128
};

/* Each of these returns the end of what it stored. */

static inline uint8_t *sl_put_integer(uint8_t *at, uint64_t value, int bytes) {
    for (int i = 0; i < bytes; i++) {
        *at++ = (uint8_t)(value >> 8 * i);
    }
    return at;
}

static inline uint8_t *sl_put_real(uint8_t *at, double value, bool single) {
    float narrow = single ? (float)value : 0;
    uint32_t narrow_bits;
    uint64_t bits;
    memcpy(&narrow_bits, &narrow, sizeof narrow);
    memcpy(&bits, &value, sizeof value);
    return single ? sl_put_integer(at, narrow_bits, 4) : sl_put_integer(at, bits, 8);
}

static inline uint8_t *sl_put_vector(uint8_t *at, sl_vec value, bool single) {
    return sl_put_real(sl_put_real(sl_put_real(at, value.x, single), value.y, single), value.z,
                       single);
}

/* The start of `text` as one word of plain ASCII, since readers search headers for keywords and
 * give meaning to some marks. */
static inline const char *sl_header_word(const char *text, char word[SL_WORD_BYTES]) {
    size_t length = 0;
    for (; *text && length < SL_WORD_BYTES - 1; length++) {
        uint32_t character;
        size_t step = sl_text_decode(text, &character);
        bool plain = character > ' ' && character < 0x7F && character != '\\' && character != '#';
        word[length] = (char)(plain ? character : '_');
        text += step ? step : 1;
    }
    word[length] = 0;
    return length ? word : "unknown";
}

#endif
