/* Gathering users' files into one contours file. */
#ifndef SL_IMPORT_IMPORT_H
#define SL_IMPORT_IMPORT_H

#include "import/gaps.h"
#include "io/import/table.h"

typedef struct {
    char *const *inputs;
    int input_count;
    const char *output;
    bool replace;
    const char *const *patterns; /* of the structures to take; all if there are none */
    int pattern_count;
    bool ras;    /* for medical files, instead of LPS */
    bool labels; /* take any NIfTI volume of whole numbers for labels */
    sl_gap_policy gaps;
    sl_table_options table;
    const sl_unit *unit;          /* of tables that state none; or NULL */
    sl_remarks remarks, failures; /* their lines name the file */
} sl_import_options;

typedef enum {
    SL_COUNTED_STACKS,
    SL_COUNTED_CONTOURS,
    SL_COUNTED_POINTS,
    SL_COUNTED_FILES, /* that gave a stack */
    SL_COUNTED_FAILURES,
    /* The rest were skipped. */
    SL_COUNTED_POINT_CONTOURS,
    SL_COUNTED_OPEN_CONTOURS,
    SL_COUNTED_EMPTY,
    SL_COUNTED_UNCHOSEN,
    SL_COUNTED_OTHER_DICOM,
    SL_COUNTED_IMAGES,
    SL_COUNTED_OTHER_FILES,
    SL_COUNTED_REPEATS,
    SL_IMPORT_COUNTS
} sl_import_count;

/* Writes the output if there is at least one stack. A file or structure that cannot be read is
 * told to `failures` and stops nothing. Tables come last, once the unit of the rest is known. */
sl_code sl_import(const sl_import_options *options, size_t tallies[SL_IMPORT_COUNTS],
                  sl_error *error);

#endif
