#include "io/import/headings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/options.h"

const char *const sl_column_role_names[] = {"x", "y", "z", "contour", "stack", NULL};

/* A heading is a key word, with any one filler before it and after it. Spaces bound the words. */
static const char axis_fillers[] =
    " pos position coord coords coordinate coordinates koordinate point points pt p world patient"
    " axis value location vertex contour ";
static const char label_fillers[] = " id no nr num number index idx name label ";
static const struct {
    const char *words, *fillers;
} vocabulary[SL_COLUMN_NONE] = {
    {" x points0 ", axis_fillers},
    {" y points1 ", axis_fillers},
    {" z points2 ", axis_fillers},
    {" contour slice frame section ring loop curve polygon outline layer level station plane ",
     label_fillers},
    {" stack structure roi organ patient case subject specimen object ", label_fillers},
    {" id name label ", ""},
};

typedef struct {
    char letters[64]; /* in lower case, without the unit and what is between the words */
    const sl_unit *unit;
} reduced;

static bool is_letter(char c) {
    return isalnum((unsigned char)c) || (unsigned char)c >= 0x80;
}

static reduced reduce(sl_field heading) {
    reduced r = {0};
    size_t length = 0;
    bool bracketed = false;
    for (int i = 0; i < heading.length && length + 1 < sizeof r.letters; i++) {
        bracketed |= heading.text[i] == '(' || heading.text[i] == '[';
        size_t start = length;
        for (; i < heading.length && is_letter(heading.text[i]) && length + 1 < sizeof r.letters;
             i++) {
            r.letters[length++] = (char)tolower((unsigned char)heading.text[i]);
        }
        r.letters[length] = 0;
        const sl_unit *unit = sl_unit_find(r.letters + start);
        i -= length > start;
        r.unit = unit ? unit : r.unit; /* the last, for "x in mm" */
        length = unit || bracketed ? start : length;
    }
    r.letters[length] = 0;
    return r;
}

static bool is_among(const char *words, const char *word, size_t length) {
    char spaced[sizeof(reduced){0}.letters + 2];
    snprintf(spaced, sizeof spaced, " %.*s ", (int)length, word);
    return !length || strstr(words, spaced);
}

static bool spells(const char *letters, sl_column_role role) {
    size_t length = strlen(letters);
    for (size_t start = 0; start < length; start++) {
        bool may_start = is_among(vocabulary[role].fillers, letters, start);
        for (size_t end = start + 1; may_start && end <= length; end++) {
            if (is_among(vocabulary[role].words, letters + start, end - start) &&
                is_among(vocabulary[role].fillers, letters + end, length - end)) {
                return true;
            }
        }
    }
    return false;
}

sl_column_role sl_heading_role(sl_field heading, int column, const sl_column_choice *choice) {
    unsigned taken = 0;
    for (int i = 0; i < choice->count; i++) {
        sl_field wanted = choice->columns[i].heading;
        int number = choice->columns[i].number;
        if (number ? number == column + 1
                   : wanted.length == heading.length &&
                         strncasecmp(wanted.text, heading.text, (size_t)wanted.length) == 0) {
            return choice->columns[i].role;
        }
        taken |= 1U << choice->columns[i].role;
    }
    reduced r = reduce(heading);
    for (sl_column_role role = SL_COLUMN_X; role < SL_COLUMN_NONE; role++) {
        if (!(taken >> role & 1) && spells(r.letters, role)) {
            return role;
        }
    }
    return SL_COLUMN_NONE;
}

const sl_unit *sl_heading_unit(sl_field heading) {
    return reduce(heading).unit;
}

sl_code sl_column_choice_read(const char *text, sl_column_choice *choice, sl_error *error) {
    *choice = (sl_column_choice){0};
    unsigned axes = 0;
    for (const char *at = text; *at; at += *at == ',') {
        at += strspn(at, " ");
        const char *end = at + strcspn(at, ",");
        const char *equals = memchr(at, '=', (size_t)(end - at));
        char name[16];
        snprintf(name, sizeof name, "%.*s", equals ? (int)(equals - at) : 0, at);
        int role = equals              ? sl_names_find(sl_column_role_names, name)
                   : choice->count < 3 ? choice->count
                                       : -1;
        at = equals ? equals + 1 : at;
        char *after;
        long number = strtol(at, &after, 10);
        bool numbered = after == end;
        if (role < 0 || axes >> role & 1 || (numbered && (number < 1 || number > SL_ROW_FIELDS)) ||
            choice->count == sizeof choice->columns / sizeof *choice->columns) {
            return SL_FAIL(error, SL_ERROR_ARGUMENT,
                           "--columns is like x=2,y=3,z=4,contour=1,stack=organ, with headings or "
                           "numbers from 1 to %d, not '%s'",
                           SL_ROW_FIELDS, text);
        }
        axes |= (unsigned)(role <= SL_COLUMN_Z) << role;
        choice->columns[choice->count].role = (sl_column_role)role;
        choice->columns[choice->count].heading = (sl_field){at, (int)(end - at)};
        choice->columns[choice->count++].number = numbered ? (int)number : 0;
        at = end;
    }
    return SL_OK;
}
