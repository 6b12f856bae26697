/* STEP AP214: a stack as one product, of solids or of open shells. */
#ifndef SL_IO_EXPORT_STEP_H
#define SL_IO_EXPORT_STEP_H

#include <stdio.h>

#include "mesh/brep.h"

/* The units that a file can declare; the list ends with NULL. */
extern const char *const sl_step_units[];

/* The index in that list of a unit in any usual spelling, or -1. */
int sl_step_unit_find(const char *text);

sl_code sl_step_write(FILE *stream, const sl_brep *brep, const char *name, int unit,
                      sl_arena *arena, sl_error *error);

#endif
