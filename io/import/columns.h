/* Which column of a table holds what. */
#ifndef SL_IMPORT_COLUMNS_H
#define SL_IMPORT_COLUMNS_H

#include "io/import/header.h"
#include "io/import/remarks.h"

typedef struct {
    int width; /* no row may be wider */
    sl_column_role roles[SL_ROW_FIELDS];
    bool numeric[SL_ROW_FIELDS]; /* nearly all of its values are numbers */
    int axes[3];                 /* the columns of x, y and z */
    const sl_unit *unit;         /* or NULL */
    double scales[3];            /* from each axis's own unit to that one */
} sl_columns;

/* Goes by the user's choice, then the headings, then the values. */
sl_code sl_columns_find(const sl_header *header, const sl_column_choice *choice,
                        const sl_remarks *remarks, sl_columns *columns, sl_error *error);

#endif
