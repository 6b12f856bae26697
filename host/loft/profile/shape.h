/* Choosing the profile: where the rows lie in u, and where the surface may have a crease. */
#ifndef SL_LOFT_PROFILE_SHAPE_H
#define SL_LOFT_PROFILE_SHAPE_H

#include "loft/loft.h"

/* Builds the loft's profile from samples [row_count, 3, SL_SAMPLES] of its rows' curves, keeping
 * the creases that it has. The result neither overshoots nor folds, unless creases are off. */
sl_code sl_loft_shape(sl_loft *loft, const double *samples);

#endif
