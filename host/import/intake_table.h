/* Stacks from point tables. */
#ifndef SL_IMPORT_INTAKE_TABLE_H
#define SL_IMPORT_INTAKE_TABLE_H

#include "import/intake.h"

/* A stack for the file at hand, or for each name in it. `certain` is false for text that need not
 * be a table, which is then skipped. */
sl_code sl_intake_table(sl_intake *intake, bool certain, sl_error *error);

/* Adds the file at hand to `stack` as one section, in the unit of the output. */
sl_code sl_intake_section(sl_intake *intake, bool certain, sl_draft *stack, sl_error *error);

#endif
