/* What the importers of the formats share: the file at hand, and the output. */
#ifndef SL_IMPORT_INTAKE_H
#define SL_IMPORT_INTAKE_H

#include "import/options.h"
#include "import/sink.h"
#include "io/import/doubt.h"
#include "io/import/draft.h"
#include "io/import/keys.h"

typedef struct {
    const sl_importer *options;
    size_t *tallies;
    sl_sink sink;
    const char *output; /* the sink's path, or NULL */
    sl_keys names;
    sl_keys claimed;     /* the files that a header has named as its data */
    bool *matched;       /* for each pattern */
    const sl_unit *unit; /* of the output: that of the first file to state one */
    bool medical;        /* a medical stack was added */
    size_t table_stacks, unitless_stacks;
    sl_code fatal; /* the output failed, which ends the import */
    sl_error first_failure;

    const char *path, *stem;
    size_t stacks_before; /* the file at hand */
    sl_remarks remarks;   /* puts the path in front */
} sl_intake;

/* Starts an import, which must be closed even after a failure. The intake must stay in its place.
 */
sl_code sl_intake_open(sl_intake *intake, sl_importer *importer, sl_error *error);
/* Remarks on the import as a whole, and leaves its attributes with the importer. */
void sl_intake_finish(const sl_intake *intake, sl_importer *importer);
void sl_intake_close(sl_intake *intake);

/* These go round the reading of the file at hand, which ends with `code`, and `why` if it failed.
 * They fail only if the whole import must end. */
sl_code sl_intake_start_file(sl_intake *intake, sl_error *error);
sl_code sl_intake_end_file(sl_intake *intake, sl_code code, const sl_error *why, sl_error *error);

/* Whether the stack `name` of this file is chosen, by that or an alias, which may be NULL. One that
 * is not is counted. */
bool sl_intake_wants(sl_intake *intake, const char *name, const char *alias, const char *number);

/* Adds a stack in LPS millimetres, turning it if need be. `detail` goes with its source. */
sl_code sl_intake_add_medical(sl_intake *intake, sl_draft *draft, const char *name,
                              const char *detail, const sl_doubt *doubt, sl_error *error);

/* Scales a table's contours from `unit`, which may be NULL, to that of the output. */
sl_code sl_intake_convert(sl_intake *intake, sl_draft *draft, const sl_unit *unit, sl_error *error);
/* Adds a stack that has been through that. */
sl_code sl_intake_add_measured(sl_intake *intake, const sl_draft *draft, const char *name,
                               const sl_doubt *doubt, sl_error *error);

/* Lists a failure of this file; or of one structure, unless that is NULL. */
void sl_intake_fail(sl_intake *intake, const char *structure, const char *why);

/* A key that is the same for a file under all its names; 0 if there is no such file. */
uint64_t sl_intake_file_key(const char *path);

#endif
