/* What the importers of the formats share: the file at hand, and the output. */
#ifndef SL_IMPORT_INTAKE_H
#define SL_IMPORT_INTAKE_H

#include "import/import.h"
#include "io/import/keys.h"

typedef struct {
    const sl_import_options *options;
    size_t *tallies;
    sl_contours_writer *writer;
    sl_keys names;
    bool *matched;       /* for each pattern */
    const sl_unit *unit; /* of the output: that of the first file to state one */
    bool medical;        /* a medical stack was written */
    size_t table_stacks, unitless_stacks;
    sl_code fatal; /* the output failed, which ends the import */

    const char *path, *stem;
    sl_remarks remarks; /* puts the path in front */
} sl_intake;

/* Whether the stack `name` of this file is chosen, by that or an alias, which may be NULL. */
bool sl_intake_wants(sl_intake *intake, const char *name, const char *alias, const char *number);

/* Writes a stack in LPS millimetres, turning it if need be. `detail` goes with its source. */
sl_code sl_intake_add_medical(sl_intake *intake, sl_draft *draft, const char *name,
                              const char *detail, sl_error *error);

/* Writes a stack whose unit may be NULL, scaling it if need be. */
sl_code sl_intake_add_measured(sl_intake *intake, sl_draft *draft, const char *name,
                               const sl_unit *unit, sl_error *error);

/* Lists a failure of this file; or of one structure, unless that is NULL. */
void sl_intake_fail(sl_intake *intake, const char *structure, const char *why);

/* Each imports the file at hand. `certain` is false for text that need not be a table. */
sl_code sl_intake_dicom(sl_intake *intake, sl_error *error);
sl_code sl_intake_nifti(sl_intake *intake, sl_error *error);
sl_code sl_intake_table(sl_intake *intake, bool certain, sl_error *error);

#endif
