/* Cutting a tube into patches where that makes its net smallest. One set of knots for a long rough
 * tube must serve every bay of every slice, while a patch serves only its own. */
#ifndef SL_LOFT_ROWS_PATCHES_H
#define SL_LOFT_ROWS_PATCHES_H

#include "spline/knots.h"
#include "stackloft/core.h"

/* From the windows of `count` rows, sets shared[count] to whether each row is the last of one patch
 * and the first of the next. */
sl_code sl_patches_plan(const sl_windows *rows, int count, int degree, sl_arena *arena,
                        bool *shared);

#endif
