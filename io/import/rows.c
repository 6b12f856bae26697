#include "io/import/rows.h"

#include <ctype.h>
#include <string.h>

#include "io/import/number.h"

enum {
    MOST_FIELD_BYTES = 2048,
    SAMPLE_ROWS = 200,   /* of numbers, that decide the separator */
    SAMPLE_LINES = 50000 /* in which they are looked for */
};

/* What is not seen: spaces of several kinds, byte-order marks and DOS's end of file. */
static const char *const spaces[] = {"\u00a0", "\ufeff", "\u200b", "\u202f", "\u3000"};

static size_t space_at(const char *at, char separator) {
    for (size_t i = 0; (unsigned char)*at >= 0x80 && i < sizeof spaces / sizeof *spaces; i++) {
        if (strncmp(at, spaces[i], strlen(spaces[i])) == 0) {
            return strlen(spaces[i]);
        }
    }
    return *at == ' ' || *at == '\f' || *at == '\x1A' || (*at == '\t' && separator != '\t');
}

static const char *skip_space(const char *at, char separator) {
    for (size_t length; (length = space_at(at, separator));) {
        at += length;
    }
    return at;
}

static bool ends_line(char c) {
    return !c || c == '\n' || c == '\r';
}

static bool ends_field(const char *at, char separator) {
    return ends_line(*at) || *at == separator || (separator == ' ' && *at == '\t');
}

/* The quote that closes the field opened at `at`; NULL if that quote is only a character. */
static const char *closing_quote(const char *at, char separator, bool one_line) {
    for (const char *end = at + 1; *end && end - at < MOST_FIELD_BYTES; end++) {
        if (one_line && ends_line(*end)) {
            break;
        }
        if (*end == *at && *++end != *at) {
            bool closes =
                ends_field(end, separator) || ends_field(skip_space(end, separator), separator);
            return closes ? end - 1 : NULL;
        }
    }
    return NULL;
}

static sl_field trim(const char *start, const char *end) {
    start = skip_space(start, ' ');
    const char *last = start;
    for (const char *at = start; at < end && at - start < MOST_FIELD_BYTES;) {
        size_t space = space_at(at, ' ');
        at += space ? space : 1;
        last = space ? last : at;
    }
    return (sl_field){start, (int)(last - start)};
}

static sl_field read_field(sl_rows *rows, bool comment) {
    const char *start = rows->at;
    bool quoted = *start == '"' || *start == '\'';
    const char *end =
        quoted ? closing_quote(start, rows->separator, comment || *start != '"') : NULL;
    if (end) {
        for (const char *at = start; at < end; at++) {
            rows->lines += *at == '\n';
        }
        rows->at = skip_space(end + 1, rows->separator);
        return trim(start + 1, end);
    }
    /* Between spaces, "x (mm)" is one field. */
    while (!ends_field(rows->at, rows->separator) ||
           (*rows->at == ' ' && (rows->at[1] == '(' || rows->at[1] == '['))) {
        rows->at++;
    }
    return trim(start, rows->at);
}

/* The length of the mark that opens a comment. A spreadsheet's #N/A or #REF! is a bad value. */
static size_t comment_mark(const char *at) {
    if (at[0] == '#' && isupper((unsigned char)at[1])) {
        char after = at[1 + strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0")];
        if (after == '!' || after == '?' || strncmp(at, "#N/A", 4) == 0) {
            return 0;
        }
    }
    return at[0] == '/' && at[1] == '/' ? 2 : strspn(at, "#%");
}

bool sl_rows_next(sl_rows *rows, sl_table_row *row) {
    char separator = rows->separator;
    if (!*rows->at) {
        return false;
    }
    rows->at = skip_space(rows->at, separator);
    size_t mark = comment_mark(rows->at);
    rows->at += mark;
    row->comment = mark > 0;
    row->line = ++rows->lines;
    row->count = 0;
    for (int column = 0;; column += column < SL_ROW_FIELDS) {
        rows->at = skip_space(rows->at, separator);
        if (separator == ' ' && column > 0 && strncmp(rows->at, "# ", 2) == 0) {
            rows->at += strcspn(rows->at, "\r\n");
        }
        sl_field field = read_field(rows, row->comment);
        if (column < SL_ROW_FIELDS) {
            row->fields[column] = field;
            row->count = field.length ? column + 1 : row->count;
        }
        if (ends_line(*rows->at)) {
            break;
        }
        rows->at += separator != ' ';
    }
    /* CR CR LF is what a CSV writer leaves in a Windows text file. */
    const char *at = rows->at;
    rows->at += strncmp(at, "\r\r\n", 3) == 0 ? 3 : strncmp(at, "\r\n", 2) == 0 ? 2 : *at != 0;
    return true;
}

int sl_table_row_count_numbers(const sl_table_row *row) {
    int count = 0;
    for (int i = 0; i < row->count; i++) {
        sl_number number;
        count += sl_number_read(row->fields[i].text, (size_t)row->fields[i].length, 0, &number);
    }
    return count;
}

bool sl_field_equal(sl_field a, sl_field b) {
    return a.length == b.length && memcmp(a.text, b.text, (size_t)a.length) == 0;
}

/* Rows of three numbers count most, then rows as wide as the one before, then rows of two numbers,
 * which let a table that lacks a column be told so. */
static double score(sl_rows rows) {
    double total = 0;
    int found = 0;
    int width = 0;
    for (sl_table_row row;
         found < SAMPLE_ROWS && rows.lines < SAMPLE_LINES && sl_rows_next(&rows, &row);) {
        int numbers = row.comment ? 0 : sl_table_row_count_numbers(&row);
        if (numbers >= 3) {
            total += 2 + (row.count == width);
            width = row.count;
            found++;
        }
        total += numbers == 2 ? 0x1p-20 : 0;
    }
    return total;
}

sl_rows sl_rows_start(const char *text, char separator) {
    sl_rows rows = {skip_space(text, '\t'), 0, separator};
    const char *declared = rows.at + (*rows.at == '"');
    if (strncasecmp(declared, "sep=", 4) == 0 && !ends_line(declared[4]) &&
        (unsigned char)declared[4] < 0x80) {
        rows.separator = (char)(separator ? separator : declared[4]);
        rows.at += strcspn(rows.at, "\r\n");
    }
    if (rows.separator) {
        return rows;
    }
    double best = -1;
    for (const char *candidate = "\t;|, "; *candidate; candidate++) {
        double total = score((sl_rows){rows.at, 0, *candidate});
        if (total > best) {
            best = total;
            rows.separator = *candidate;
        }
    }
    return rows;
}
