/* From a closed contour to simple polygons, of which every second in depth is a hole. */
#ifndef SL_CONTOUR_MEND_H
#define SL_CONTOUR_MEND_H

#include "contour/outline.h"

/* Finds which outlines are tangled or channelled, and which thin ones are poles. */
sl_code sl_mend_inspect(sl_split *split, sl_outlines *outlines);

/* Adds to `mended` the simple polygons of an inspected outline, or the outline as a pole if it
 * encloses nothing. Warns if what it encloses is in doubt. */
sl_code sl_mend_outline(sl_split *split, const sl_outline *outline, sl_outlines *mended);

#endif
