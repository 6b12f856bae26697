/* STEP AP214: a stack as one product, of solids or of open shells. */
#ifndef SL_IO_EXPORT_STEP_H
#define SL_IO_EXPORT_STEP_H

#include <stdio.h>
#include <time.h>

#include "mesh/brep.h"

/* The units that a file can declare; the list ends with NULL. */
extern const char *const sl_step_units[];

/* The index in that list of a unit in any usual spelling, or -1. */
int sl_step_unit_find(const char *text);

typedef struct {
    const char *name; /* a user's text */
    int unit;         /* an index in that list */
    time_t date;
} sl_step_label;

sl_code sl_step_write(FILE *stream, const sl_brep *brep, sl_step_label label, sl_arena *arena,
                      sl_error *error);

#endif
