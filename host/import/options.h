/* What an importer holds: its options, and what its latest import came to. */
#ifndef SL_IMPORT_OPTIONS_H
#define SL_IMPORT_OPTIONS_H

#include "io/import/table.h"
#include "stackloft/import.h"

enum {
    SL_IMPORT_COUNTS = SL_COUNTED_REPEATS + 1
};

struct sl_importer {
    SL_LIST(char *) patterns; /* of the structures to take; all if there are none */
    sl_axes axes;             /* of medical stacks */
    sl_gap_policy gaps;
    bool labels; /* take any volume of whole numbers for labels */
    bool one_stack, allow_external;
    sl_table_options table;
    char *columns, *encoding;     /* the text that `table` points into */
    const sl_unit *unit;          /* of tables that state none; or NULL */
    sl_remarks remarks, failures; /* their lines name the file */
    bool (*proceed)(void *context, const char *path);
    void *proceed_context;

    size_t tallies[SL_IMPORT_COUNTS];
    sl_contours_attributes attributes;
    bool medical; /* some stack was, so that `axes` apply */
};

#endif
