#include "io/file/json.h"

#include <math.h>

#include "base/text.h"

void sl_json_text(FILE *stream, const char *text) {
    fputc('"', stream);
    while (text && *text) {
        uint32_t character;
        size_t length = sl_text_decode(text, &character);
        if (!length) {
            fputs("\\ufffd", stream);
        } else if (character == '"' || character == '\\') {
            fprintf(stream, "\\%c", *text);
        } else if (character < 0x20 || (character >= 0x7F && character < 0xA0) ||
                   character == '<') {
            fprintf(stream, "\\u%04x", character);
        } else {
            fwrite(text, 1, length, stream);
        }
        text += length ? length : 1;
    }
    fputc('"', stream);
}

void sl_json_next_number(FILE *stream, double value) {
    if (isfinite(value)) {
        fprintf(stream, ",%.7g", value);
    } else {
        fputs(",null", stream);
    }
}

void sl_json_pack(FILE *stream, int64_t value, int64_t *previous) {
    int64_t step = value - *previous;
    uint64_t bits = step < 0 ? 2 * (uint64_t)-step - 1 : 2 * (uint64_t)step;
    *previous = value;
    do {
        int character = '?' + (int)(bits & 31) + (bits > 31 ? 32 : 0);
        fputc(character == '\\' ? '0' : character, stream);
        bits >>= 5;
    } while (bits);
}
