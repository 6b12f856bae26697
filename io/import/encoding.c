#include "io/import/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "base/vector.h"

enum {
    SAMPLE_BYTES = 4096 /* in which UTF-16 without a mark is looked for */
};

static bool open_converter(const char *encoding, iconv_t *converter) {
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

bool sl_encoding_is_known(const char *encoding) {
    iconv_t converter;
    return open_converter(encoding, &converter) && iconv_close(converter) == 0;
}

/* Whether `text` is valid all the way to its terminator at `end`. iconv lets through code points
 * beyond Unicode. */
static bool is_utf8(const char *text, const char *end) {
    uint32_t character;
    for (size_t length; *text && (length = sl_text_decode(text, &character));) {
        text += length;
    }
    return text == end;
}

char *sl_encoding_convert(const char *encoding, const char *bytes, size_t length) {
    iconv_t converter;
    if (!open_converter(encoding, &converter)) {
        return NULL;
    }
    size_t room = 3 * length; /* what is not used is never touched */
    char *text = malloc(room + 1);
    char *in = (char *)bytes;
    char *end = text;
    bool valid = text && iconv(converter, &in, &length, &end, &room) != (size_t)-1 &&
                 iconv(converter, NULL, NULL, &end, &room) != (size_t)-1;
    iconv_close(converter);
    while (valid && end > text && !end[-1]) {
        end--;
    }
    if (valid) {
        *end = 0;
    }
    if (!valid || !is_utf8(text, end)) {
        errno = text ? EILSEQ : ENOMEM;
        free(text);
        return NULL;
    }
    return text;
}

char *sl_encoding_guess(const char *bytes, size_t length, bool *guessed) {
    char *text = sl_encoding_convert("UTF-8", bytes, length);
    *guessed |= !text;
    text = text ? text : sl_encoding_convert("WINDOWS-1252", bytes, length);
    return text ? text : sl_encoding_convert("ISO-8859-1", bytes, length);
}

static const char *marked_encoding(const char *bytes, size_t length) {
    static const struct {
        const char *mark, *encoding;
        size_t length;
    } marks[] = {{"\xEF\xBB\xBF", "UTF-8", 3},
                 {"\xFF\xFE\0\0", "UTF-32LE", 4},
                 {"\0\0\xFE\xFF", "UTF-32BE", 4},
                 {"\xFF\xFE", "UTF-16LE", 2},
                 {"\xFE\xFF", "UTF-16BE", 2}};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        if (length >= marks[i].length && memcmp(bytes, marks[i].mark, marks[i].length) == 0) {
            return marks[i].encoding;
        }
    }
    return NULL;
}

/* A table is mostly ASCII, so without a mark UTF-16 shows by a zero in every other byte. */
static const char *wide_encoding(const char *bytes, size_t length) {
    size_t zeros[2] = {0};
    length = SL_MIN(length, SAMPLE_BYTES);
    for (size_t i = 0; i < length; i++) {
        zeros[i % 2] += !bytes[i];
    }
    return zeros[1] > zeros[0] + length / 4   ? "UTF-16LE"
           : zeros[0] > zeros[1] + length / 4 ? "UTF-16BE"
                                              : NULL;
}

sl_code sl_encoding_decode(const char *bytes, size_t length, const char *encoding, char **text,
                           bool *guessed, sl_error *error) {
    const char *marked = marked_encoding(bytes, length);
    encoding = marked ? marked : encoding ? encoding : wide_encoding(bytes, length);
    *guessed = false;
    *text = encoding ? sl_encoding_convert(encoding, bytes, length)
                     : sl_encoding_guess(bytes, length, guessed);
    if (*text) {
        return SL_OK;
    }
    if (errno == ENOMEM) {
        return SL_FAIL_MEMORY(error);
    }
    return encoding ? SL_FAIL(error, SL_ERROR_INPUT, "it is not valid %s text", encoding)
                    : SL_FAIL(error, SL_ERROR_INPUT,
                              "it is not text, nor in any format that import knows; labels must be "
                              "saved as NIfTI or NRRD, and a spreadsheet must be saved as CSV");
}
