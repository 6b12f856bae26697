#include "batch/json.h"

#include <stdbool.h>

#include "base/text.h"

void sl_json_print_text(FILE *stream, const char *text) {
    fputc('"', stream);
    while (*text) {
        uint32_t character;
        size_t length = sl_text_decode(text, &character);
        if (!length || character < 0x20 || (character >= 0x7F && character < 0xA0)) {
            fprintf(stream, "\\u%04x", length ? (unsigned)character : 0xFFFDU);
        } else {
            bool special = character == '"' || character == '\\';
            fprintf(stream, "%s%.*s", special ? "\\" : "", (int)length, text);
        }
        text += length ? length : 1;
    }
    fputc('"', stream);
}
