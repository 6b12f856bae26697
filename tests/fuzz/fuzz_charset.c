/* DICOM's character sets. The first line is the Specific Character Set, and the rest a value. */
#include "fuzz.h"
#include "io/import/charset.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *bytes = (const char *)data;
    const char *newline = memchr(bytes, '\n', size);
    size_t start = newline ? (size_t)(newline - bytes) + 1 : 0;
    char *terms = strndup(bytes, start);
    bool guessed;
    char *text = sl_charset_decode(terms, bytes + start, size - start, &guessed);
    check_utf8(text);
    free(text);
    free(terms);
    return 0;
}
