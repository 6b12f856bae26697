/* From linked discs to tubes. */
#ifndef SL_CONTOUR_ASSEMBLE_H
#define SL_CONTOUR_ASSEMBLE_H

#include "contour/series.h"

/* Fills the split's tubes, in the order of their first slices and with a solid before its holes.
 * When aligning, it turns the rings of a tube the same way. */
sl_code sl_assemble_tubes(sl_split *split, const sl_series *series, int count);

#endif
