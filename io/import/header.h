/* Finding where a table's points start, under its titles, comments and header. */
#ifndef SL_IMPORT_HEADER_H
#define SL_IMPORT_HEADER_H

#include "io/import/headings.h"

typedef struct {
    sl_table_row headings; /* none if its count is 0 */
    sl_table_row units;    /* a row of units under the headings; likewise */
    bool named;            /* the headings name a coordinate */
    sl_rows body;
} sl_header;

/* False if the text has neither headings for coordinates nor rows of numbers. */
bool sl_header_find(sl_rows rows, const sl_column_choice *choice, sl_header *header);

#endif
