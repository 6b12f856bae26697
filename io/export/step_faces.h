/* The faces of a STEP file, with their edges and vertices. */
#ifndef SL_IO_EXPORT_STEP_FACES_H
#define SL_IO_EXPORT_STEP_FACES_H

#include "io/export/part21.h"
#include "mesh/brep.h"

/* Writes all faces and their shells. shells[wall_count] gets the number of the shell that starts
 * with each wall, if one does. A void faces out of itself, as STEP wants. `parameter_space` is the
 * context for curves in (u, v). False if out of memory. */
bool sl_step_add_shells(sl_part21 *file, const sl_brep *brep, int parameter_space, sl_arena *arena,
                        int *shells);

/* An axis system with its z along the unit vector `normal`. */
int sl_step_add_placement(sl_part21 *file, sl_vec origin, sl_vec normal);

#endif
