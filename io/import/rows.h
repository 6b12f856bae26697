/* Cutting the text of a table into rows and fields. */
#ifndef SL_IMPORT_ROWS_H
#define SL_IMPORT_ROWS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    SL_ROW_FIELDS = 64 /* later ones are not looked at */
};

/* Without its quotes and the space around it. Quotes within it are still doubled. */
typedef struct {
    const char *text;
    int length;
} sl_field;

typedef struct {
    sl_field fields[SL_ROW_FIELDS];
    int count;    /* up to the last field that is not empty; 0 for a blank row */
    size_t line;  /* from 1 */
    bool comment; /* the fields are what follows its mark */
} sl_table_row;

/* A place in a text. Copy it to come back. */
typedef struct {
    const char *at;
    size_t lines;   /* before `at` */
    char separator; /* ' ' stands for any run of spaces and tabs */
} sl_rows;

/* Starts at the top of `text`, which is UTF-8. With a `separator` of 0, it is the one that a first
 * line "sep=" declares, or the one that gives most rows of numbers. */
sl_rows sl_rows_start(const char *text, char separator);

/* False at the end. */
bool sl_rows_next(sl_rows *rows, sl_table_row *row);

/* An empty field beyond the end of the row. */
static inline sl_field sl_table_row_field(const sl_table_row *row, int column) {
    return column < row->count ? row->fields[column] : (sl_field){"", 0};
}

int sl_table_row_count_numbers(const sl_table_row *row);
bool sl_field_equal(sl_field a, sl_field b);

#endif
