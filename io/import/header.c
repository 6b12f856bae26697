#include "io/import/header.h"

#include "io/import/number.h"

enum {
    MOST_TITLE_LINES = 1000
};

static bool next_filled(sl_rows *rows, sl_row *row) {
    while (sl_rows_next(rows, row)) {
        if (row->count && !row->comment) {
            return true;
        }
    }
    return false;
}

static int count_filled(const sl_row *row) {
    int count = 0;
    for (int i = 0; i < row->count; i++) {
        count += row->fields[i].length > 0;
    }
    return count;
}

/* How many of x, y and z the row names by words. */
static int count_axes(const sl_row *row, const sl_column_choice *choice) {
    bool found[SL_ROLE_NONE + 1] = {0};
    for (int i = 0; i < row->count; i++) {
        found[sl_heading_role(row->fields[i], -1, choice)] = true;
    }
    return found[SL_ROLE_X] + found[SL_ROLE_Y] + found[SL_ROLE_Z];
}

/* 0, 1, 2 above rows that do not go on like it: the headings that pandas gives an array. */
static bool numbers_columns(const sl_row *row, const sl_row *next) {
    int first = !row->fields[0].length;
    for (int i = first; i < row->count; i++) {
        if (!sl_field_equal(row->fields[i], (sl_field){(char[]){(char)('0' + i - first)}, 1})) {
            return false;
        }
    }
    sl_field below = sl_row_field(next, row->count - 1);
    sl_number number;
    return !sl_number_read(below.text, (size_t)below.length, 0, &number) || number.mark ||
           number.value != row->count - 1 - first;
}

/* Whether points start at this row. A damaged first row must count, to be reported; a title that
 * happens to hold numbers must not. */
static bool starts_points(const sl_row *row, const sl_row *next) {
    int numbers = sl_row_count_numbers(row);
    int below = sl_row_count_numbers(next);
    if (numbers >= 3 && numbers == count_filled(row)) {
        return true;
    }
    return below >= 3 && numbers >= 2 &&
           (numbers == count_filled(row) || (row->count == next->count && numbers + 1 >= below));
}

static void take_units(sl_header *header) {
    sl_rows rows = header->body;
    sl_row row;
    if (!next_filled(&rows, &row) || sl_row_count_numbers(&row)) {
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
    sl_row above = {0};
    for (sl_row row; rows.lines < MOST_TITLE_LINES;) {
        sl_rows before = rows;
        if (!sl_rows_next(&rows, &row)) {
            break;
        }
        sl_rows ahead = rows;
        sl_row next;
        if (!row.count || !next_filled(&ahead, &next)) {
            next.count = 0;
        }
        int axes = sl_row_count_numbers(&row) < 2 ? count_axes(&row, choice) : 0;
        /* A sentence can mention x, y and z, but is then seldom as wide as the table. */
        bool fits = next.count == row.count || (!row.comment && rows.separator != ' ') ||
                    (next.count == row.count + 1 && !row.comment);
        if (axes >= 2 && fits) {
            *header = (sl_header){.headings = row, .named = true, .body = rows};
        } else if (row.count && !row.comment && starts_points(&row, &next)) {
            if (!header->named) {
                bool numbered = numbers_columns(&row, &next);
                bool headed = above.count == row.count && count_filled(&above) >= 2;
                header->headings = numbered ? row : headed ? above : (sl_row){0};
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
