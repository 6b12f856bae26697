#include "io/import/charset.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "io/import/encoding.h"

/* A set of ISO 2022 (DICOM PS3.3 C.12.1.1.2). One in G0 gives the bytes below 128 their meaning,
 * and one in G1 the rest. The Japanese ones are decoded in their EUC form: high bits set, after a
 * prefix. */
typedef struct {
    const char *escape, *encoding;
    int number; /* in the ISO-IR register */
    int element, width;
    unsigned char prefix;
} charset;

static const charset charsets[] = {
    {"(B", "ASCII", 6, 0, 1, 0},         {"(J", "ASCII", 14, 0, 1, 0},
    {"-A", "ISO-8859-1", 100, 1, 1, 0},  {"-B", "ISO-8859-2", 101, 1, 1, 0},
    {"-C", "ISO-8859-3", 109, 1, 1, 0},  {"-D", "ISO-8859-4", 110, 1, 1, 0},
    {"-L", "ISO-8859-5", 144, 1, 1, 0},  {"-G", "ISO-8859-6", 127, 1, 1, 0},
    {"-F", "ISO-8859-7", 126, 1, 1, 0},  {"-H", "ISO-8859-8", 138, 1, 1, 0},
    {"-M", "ISO-8859-9", 148, 1, 1, 0},  {"-b", "ISO-8859-15", 203, 1, 1, 0},
    {"-T", "ISO-8859-11", 166, 1, 1, 0}, {")I", "EUC-JP", 13, 1, 1, 0x8E},
    {"$B", "EUC-JP", 87, 0, 2, 0},       {"$(D", "EUC-JP", 159, 0, 2, 0x8F},
    {"$)C", "EUC-KR", 149, 1, 2, 0},     {"$)A", "GB2312", 58, 1, 2, 0},
};
static const charset *const charsets_end = charsets + sizeof charsets / sizeof *charsets;

/* What is in G1 at first. Writers that leave out the escape mean the first such set they list. */
static const charset *first_upper_set(const char *terms) {
    for (const char *at = terms; *at; at++) {
        bool starts =
            isdigit((unsigned char)*at) && (at == terms || !isdigit((unsigned char)at[-1]));
        for (const charset *set = charsets; starts && set < charsets_end; set++) {
            if (set->element == 1 && set->number == strtol(at, NULL, 10)) {
                return set;
            }
        }
    }
    return NULL;
}

static const charset *escaped_set(const char *bytes, size_t length) {
    for (const charset *set = charsets; set < charsets_end; set++) {
        if (strlen(set->escape) <= length && memcmp(bytes, set->escape, strlen(set->escape)) == 0) {
            return set;
        }
    }
    return NULL;
}

/* Appends the character at `bytes` to `text`, and returns its new end; NULL if it is invalid. */
static char *append(const charset *set, const char *bytes, char *text) {
    char code[3] = {(char)set->prefix};
    size_t length = set->prefix != 0;
    for (int i = 0; i < set->width; i++) {
        code[length++] = (char)(bytes[i] | (set->width == 2 ? 0x80 : 0));
    }
    char *character = sl_encoding_convert(set->encoding, code, length);
    text =
        character && strlen(character) <= 3 * (size_t)set->width ? stpcpy(text, character) : NULL;
    free(character);
    return text;
}

static char *decode_iso_2022(const char *terms, const char *bytes, size_t length) {
    const charset *active[2] = {charsets, first_upper_set(terms)};
    char *text = calloc(3 * length + 1, 1);
    char *end = text;
    for (size_t i = 0; end && i < length;) {
        unsigned char byte = (unsigned char)bytes[i];
        const charset *set = byte == 0x1B  ? escaped_set(bytes + i + 1, length - i - 1)
                             : byte <= ' ' ? charsets
                                           : active[byte >> 7];
        if (!set || i + (size_t)set->width > length || (byte >= 0x80 && byte < 0xA0)) {
            end = NULL;
        } else if (byte == 0x1B) {
            active[set->element] = set;
            i += 1 + strlen(set->escape);
        } else {
            end = append(set, bytes + i, end);
            i += (size_t)set->width;
        }
    }
    if (!end) {
        free(text);
        return NULL;
    }
    return text;
}

char *sl_charset_decode(const char *terms, const char *bytes, size_t length, bool *guessed) {
    length = strnlen(bytes, length);
    char *text = strstr(terms, "192") || strcasestr(terms, "UTF")
                     ? sl_encoding_convert("UTF-8", bytes, length)
                 : strcasestr(terms, "GB18030") || strcasestr(terms, "GBK")
                     ? sl_encoding_convert("GB18030", bytes, length)
                     : decode_iso_2022(terms, bytes, length);
    *guessed = !text;
    return text ? text : sl_encoding_guess(bytes, length, guessed);
}
