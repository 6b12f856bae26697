/* Point tables: CSV, TSV and plain text. */
#ifndef SL_IMPORT_TABLE_H
#define SL_IMPORT_TABLE_H

#include "base/vector.h"
#include "io/import/headings.h"
#include "io/import/list.h"
#include "io/import/remarks.h"

/* Whatever is zero is found from the table. */
typedef struct {
    sl_column_choice columns;
    char separator, decimal;
    const char *encoding;
} sl_table_options;

/* What parts a point from the one before it in its stack. */
typedef enum {
    SL_BREAK_NONE,
    SL_BREAK_BLANK, /* a line without a point */
    SL_BREAK_ID
} sl_break;

typedef struct {
    sl_vec point;
    uint32_t line;
    sl_break before;
} sl_table_point;

typedef struct {
    char *name; /* empty without a column of names */
    SL_LIST(sl_table_point) points;
} sl_table_stack;

typedef struct {
    bool recognised;     /* it is meant as a table of numbers, even if it could not be read */
    const sl_unit *unit; /* or NULL */
    SL_LIST(sl_table_stack) stacks;
} sl_table;

/* Reads the bytes of a file. The table must be freed even after a failure. */
sl_code sl_table_read(const char *bytes, size_t length, const sl_table_options *options,
                      const sl_remarks *remarks, sl_table *table, sl_error *error);
void sl_table_free(sl_table *table);

#endif
