#include "io/import/header.h"

#include <string.h>

#include "io/import/number.h"

enum {
    MOST_TITLE_LINES = 1000
};

static bool next_filled(sl_rows *rows, sl_table_row *row) {
    while (sl_rows_next(rows, row)) {
        if (row->count && !row->comment) {
            return true;
        }
    }
    return false;
}

static int count_filled(const sl_table_row *row) {
    int count = 0;
    for (int i = 0; i < row->count; i++) {
        count += row->fields[i].length > 0;
    }
    return count;
}

/* How many of x, y and z the row names by words. */
static int count_axes(const sl_table_row *row, const sl_column_choice *choice) {
    bool found[SL_COLUMN_NONE + 1] = {0};
    for (int i = 0; i < row->count; i++) {
        found[sl_heading_role(row->fields[i], -1, choice)] = true;
    }
    return found[SL_COLUMN_X] + found[SL_COLUMN_Y] + found[SL_COLUMN_Z];
}

/* Whether the line at `rows` names the coordinates of a table as wide as `next`. Typed above the
 * data or in a comment, it may have a separator of its own, and a "columns:" in front. */
static bool read_headings(sl_rows rows, const sl_table_row *next, const sl_column_choice *choice,
                          sl_table_row *row) {
    const char separators[] = {rows.separator, ',', ';', ' '};
    for (size_t i = 0; i < sizeof separators; i++) {
        if (!sl_rows_next(&(sl_rows){rows.at, rows.lines, separators[i]}, row) || !row->count ||
            sl_table_row_count_numbers(row) >= 2) {
            continue;
        }
        sl_field *first = row->fields;
        const char *colon = memchr(first->text, ':', (size_t)first->length);
        if (colon && colon + 1 == first->text + first->length) {
            memmove(first, first + 1, (size_t)--row->count * sizeof *first);
        } else if (colon && colon[1] == ' ') {
            *first = (sl_field){colon + 1, first->length - (int)(colon + 1 - first->text)};
        }
        /* A sentence can mention x, y and z, but is then seldom as wide as the table. */
        bool proper = !i && !row->comment && separators[i] != ' ';
        bool fits = proper || next->count == row->count || (!next->count && separators[i] != ' ') ||
                    (next->count == row->count + 1 && !row->comment && !i);
        if (fits && count_axes(row, choice) >= (proper ? 2 : 3)) {
            return true;
        }
    }
    return false;
}

/* 0, 1, 2 above rows that do not go on like it: the headings that pandas gives an array. */
static bool numbers_columns(const sl_table_row *row, const sl_table_row *next) {
    int first = !row->fields[0].length;
    for (int i = first; i < row->count; i++) {
        if (!sl_field_equal(row->fields[i], (sl_field){(char[]){(char)('0' + i - first)}, 1})) {
            return false;
        }
    }
    sl_field below = sl_table_row_field(next, row->count - 1);
    sl_number number;
    return !sl_number_read(below.text, (size_t)below.length, 0, &number) || number.mark ||
           number.value != row->count - 1 - first;
}

/* Whether points start at this row. A damaged first row must count, to be reported; a title that
 * happens to hold numbers must not. */
static bool starts_points(const sl_table_row *row, const sl_table_row *next) {
    int numbers = sl_table_row_count_numbers(row);
    int below = sl_table_row_count_numbers(next);
    if (numbers >= 3 && numbers == count_filled(row)) {
        return true;
    }
    return below >= 3 && numbers >= 2 &&
           (numbers == count_filled(row) || (row->count == next->count && numbers + 1 >= below));
}

static void take_units(sl_header *header) {
    sl_rows rows = header->body;
    sl_table_row row;
    if (!next_filled(&rows, &row) || sl_table_row_count_numbers(&row)) {
        return;
    }
    for (int i = 0; i < row.count; i++) {
        if (sl_heading_unit(row.fields[i])) {
            header->units = row;
            header->body = rows;
        }
    }
}

bool sl_header_find(sl_rows rows, const sl_column_choice *choice, sl_header *header) {
    *header = (sl_header){0};
    sl_table_row above = {0};
    for (sl_table_row row; rows.lines < MOST_TITLE_LINES;) {
        sl_rows before = rows;
        if (!sl_rows_next(&rows, &row)) {
            break;
        }
        sl_rows ahead = rows;
        sl_table_row next;
        if (!row.count || !next_filled(&ahead, &next)) {
            next.count = 0;
        }
        sl_table_row headings;
        if (read_headings(before, &next, choice, &headings)) {
            *header = (sl_header){.headings = headings, .named = true, .body = rows};
        } else if (row.count && !row.comment && starts_points(&row, &next)) {
            if (!header->named) {
                bool numbered = numbers_columns(&row, &next);
                bool headed = above.count == row.count && count_filled(&above) >= 2;
                header->headings = numbered ? row : headed ? above : (sl_table_row){0};
                header->body = numbered ? rows : before;
            }
            break;
        }
        above = row.count && !row.comment ? row : above;
    }
    if (header->named) {
        take_units(header);
    }
    return header->body.at;
}
