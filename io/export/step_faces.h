/* The faces of a STEP file, with their edges and vertices. */
#ifndef SL_IO_EXPORT_STEP_FACES_H
#define SL_IO_EXPORT_STEP_FACES_H

#include "io/export/part21.h"
#include "mesh/brep.h"

/* Writes the faces of the shell that starts with wall `shell`, and the shell, whose number it
 * returns; 0 if out of memory. A void faces out of itself, as STEP wants. `parameter_space` is the
 * context for curves in (u, v). */
int sl_step_add_shell(sl_part21 *file, const sl_brep *brep, int shell, int parameter_space,
                      sl_arena *arena);

/* An axis system with its z along the unit vector `normal`. */
int sl_step_add_placement(sl_part21 *file, sl_vec origin, sl_vec normal);

#endif
