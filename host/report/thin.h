/* Cutting an enormous stack down to what a page can hold and draw. */
#ifndef SL_REPORT_THIN_H
#define SL_REPORT_THIN_H

#include "io/report/shape.h"

/* Describes the result and its contours, which may be NULL, by at most about `most` points each.
 * If the nets have more, they are replaced in `result` by grids of points of their surfaces.
 * The links are left to the caller. Returns false when out of memory. */
bool sl_thin_shape(sl_result *result, const sl_stack *stack, size_t most, sl_page_shape *shape);

#endif
