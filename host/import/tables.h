/* The tables of an import, which wait until the unit of the other files is known. */
#ifndef SL_IMPORT_TABLES_H
#define SL_IMPORT_TABLES_H

#include "import/intake.h"

typedef struct {
    char *path, *stem;
    bool certain; /* false for text that need not be a table */
} sl_waiting_table;

/* A zeroed list is empty. */
typedef SL_LIST(sl_waiting_table) sl_waiting_tables;

/* Adds the file at hand. */
sl_code sl_tables_add(sl_waiting_tables *tables, const sl_intake *intake, bool certain,
                      sl_error *error);

/* Imports them: one by one, or with `one_stack` those of each folder as one stack. */
sl_code sl_tables_take(sl_waiting_tables *tables, sl_intake *intake, sl_error *error);

void sl_tables_free(sl_waiting_tables *tables);

#endif
