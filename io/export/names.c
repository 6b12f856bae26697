#include "io/export/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum {
    LONGEST = 120, /* bytes, which leaves room for a number, an extension and a temporary's marks */
    ROOM = LONGEST + 32,
    FIRST_ACCENTED = 0xC0,
    AFTER_CYRILLIC = 0x500,
    DOTTED_CAPITAL_I = 0x130,
    DOTLESS_I = 0x131,
    LONG_S = 0x17F
};

/* Latin, Greek, Cyrillic, Hebrew, Arabic, Indic, Thai, kana, Han and Hangul stay. Marks that hide
 * or turn the text around do not. */
static bool is_kept(uint32_t c) {
    static const uint32_t ranges[][2] = {{'0', '9'},       {'A', 'Z'},       {'a', 'z'},
                                         {0xC0, 0x24F},    {0x386, 0x481},   {0x5D0, 0x5EA},
                                         {0x620, 0x64A},   {0x904, 0xE5B},   {0x3041, 0x3096},
                                         {0x30A1, 0x30FC}, {0x4E00, 0x9FFF}, {0xAC00, 0xD7A3}};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++) {
        if (c >= ranges[i][0] && c <= ranges[i][1]) {
            return true;
        }
    }
    return false;
}

/* Windows takes these for devices, whatever follows a dot. */
static bool is_reserved(const char *stem) {
    size_t length = strcspn(stem, ".");
    bool port = length == 4 && stem[3] >= '0' && stem[3] <= '9';
    static const char *const devices[] = {"con", "prn", "aux", "nul", "com", "lpt"};
    for (size_t i = 0; i < sizeof devices / sizeof *devices; i++) {
        if ((i < 4 ? length == 3 : port) && strncasecmp(stem, devices[i], 3) == 0) {
            return true;
        }
    }
    return false;
}

static void make_stem(const char *name, char stem[ROOM]) {
    size_t length = 0;
    while (*name && length < LONGEST) {
        uint32_t character;
        size_t step = sl_text_decode(name, &character);
        if (step && is_kept(character)) {
            memcpy(stem + length, name, step);
            length += step;
        } else if (length > 0 && !(stem[length - 1] == '_' && *name != '-')) {
            bool plain = *name == '-' || (*name == '.' && stem[length - 1] != '.');
            stem[length++] = (char)(plain ? *name : '_');
        }
        name += step ? step : 1;
    }
    while (length > 0 && strchr("._", stem[length - 1])) {
        length--;
    }
    snprintf(stem + length, ROOM - length, "%s", length ? "" : "stack");
    if (is_reserved(stem)) {
        memmove(stem + 1, stem, length + 1);
        stem[0] = '_';
    }
}

/* Takes the next character of a stem. All those of the alphabets with cases count as one, which is
 * coarser than any file system's folding; so do the few of them that fold to ASCII. */
static uint32_t take_folded(const char **text) {
    uint32_t c;
    *text += sl_text_decode(*text, &c);
    if (c == DOTTED_CAPITAL_I || c == DOTLESS_I || c == LONG_S) {
        return c == LONG_S ? 's' : 'i';
    }
    if (c >= FIRST_ACCENTED && c < AFTER_CYRILLIC) {
        return FIRST_ACCENTED;
    }
    return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
}

static int compare_folded(const char *a, const char *b) {
    for (;;) {
        uint32_t first = take_folded(&a);
        uint32_t second = take_folded(&b);
        if (first != second || !first) {
            return (first > second) - (first < second);
        }
    }
}

typedef struct {
    char *stem;
    size_t index;
} entry;

static int by_stem(const void *a, const void *b) {
    const entry *first = a;
    const entry *second = b;
    int order = compare_folded(first->stem, second->stem);
    return order ? order : (first->index > second->index) - (first->index < second->index);
}

bool sl_file_stems(const char **names, size_t count, sl_arena *arena) {
    entry *entries = SL_NEW(arena, entry, count);
    for (size_t i = 0; entries && i < count; i++) {
        char stem[ROOM];
        make_stem(names[i], stem);
        char *copy = SL_NEW(arena, char, strlen(stem) + ROOM - LONGEST);
        if (!copy) {
            return false;
        }
        entries[i] = (entry){memcpy(copy, stem, strlen(stem) + 1), i};
        names[i] = copy;
    }
    if (!entries) {
        return false;
    }
    /* No stem holds a '~', so one with the stack's index behind that is like no other. */
    qsort(entries, count, sizeof *entries, by_stem);
    for (size_t i = count; i-- > 1;) {
        char *stem = entries[i].stem;
        if (compare_folded(stem, entries[i - 1].stem) == 0) {
            snprintf(stem + strlen(stem), ROOM - LONGEST, "~%zu", entries[i].index);
        }
    }
    return true;
}
