#include "io/import/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_BYTES = 400, /* any double, written out in full */
    EXACT_DIGITS = 15
};

/* The text is copied to `out` in the form that strtod() takes. */
typedef struct {
    const char *at, *end;
    char *out;
} scan;

static bool skip(scan *s, const char *word) {
    if (s->at == s->end || *s->at != *word) {
        return false;
    }
    size_t length = strlen(word);
    bool found = (size_t)(s->end - s->at) >= length && memcmp(s->at, word, length) == 0;
    s->at += found ? length : 0;
    return found;
}

static size_t copy_digits(scan *s) {
    size_t count = 0;
    for (; s->at < s->end && isdigit((unsigned char)*s->at); count++) {
        *s->out++ = *s->at++;
    }
    return count;
}

static void copy_sign(scan *s) {
    if (skip(s, "-") || skip(s, "\u2212") || skip(s, "\u2013")) {
        *s->out++ = '-';
    } else {
        skip(s, "+");
    }
}

static bool skip_grouping(scan *s, char mark) {
    return skip(s, mark == ',' ? "." : ",") || skip(s, " ") || skip(s, "'") || skip(s, "\u00a0") ||
           skip(s, "\u202f") || skip(s, "\u2009") || skip(s, "\u2019");
}

/* The last point or comma is the decimal mark, unless it is repeated. */
static char find_mark(const char *text, size_t length) {
    char mark = 0;
    bool repeated = false;
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '.' || text[i] == ',') {
            repeated = text[i] == mark;
            mark = text[i];
        }
    }
    return (char)(!repeated ? mark : mark == '.' ? ',' : '.');
}

/* Up to 15 digits and their power of ten are both exact, so one division rounds as strtod() does,
 * in a fraction of its time. */
static double convert(const char *plain, size_t digits) {
    double whole = 0;
    double scale = 1;
    bool fraction = false;
    for (const char *at = plain + (*plain == '-'); *at; at++) {
        if (digits > EXACT_DIGITS || *at == 'e') {
            return strtod(plain, NULL);
        }
        whole = *at == '.' ? whole : 10 * whole + (*at - '0');
        scale *= fraction ? 10 : 1;
        fraction |= *at == '.';
    }
    return (*plain == '-' ? -whole : whole) / scale;
}

bool sl_number_read(const char *text, size_t length, char mark, sl_number *number) {
    char plain[MOST_BYTES + 1];
    if (length > MOST_BYTES) {
        return false;
    }
    scan s = {text, text + length, plain};
    *number = (sl_number){.mark = (char)(mark ? mark : find_mark(text, length))};
    copy_sign(&s);
    size_t digits = copy_digits(&s);
    bool may_group = digits >= 1 && digits <= 3 && s.out[-(int)digits] != '0';
    for (; may_group && skip_grouping(&s, number->mark); digits += 3) {
        if (copy_digits(&s) != 3) {
            return false;
        }
    }
    if (skip(&s, number->mark == ',' ? "," : ".")) {
        *s.out++ = '.';
        size_t decimals = copy_digits(&s);
        number->doubtful = !mark && may_group && digits <= 3 && decimals == 3 && s.at == s.end;
        digits += decimals;
    }
    if (skip(&s, "e") || skip(&s, "E") || skip(&s, "d") || skip(&s, "D")) {
        *s.out++ = 'e';
        copy_sign(&s);
        digits = copy_digits(&s) ? digits : 0;
    }
    if (!digits || s.at != s.end) {
        return false;
    }
    *s.out = 0;
    number->value = convert(plain, digits);
    return isfinite(number->value);
}
