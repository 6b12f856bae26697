/* A stack that is still being gathered. */
#ifndef SL_IMPORT_DRAFT_H
#define SL_IMPORT_DRAFT_H

#include "base/vector.h"
#include "io/import/list.h"
#include "stackloft/core.h"

/* A zeroed draft is empty. */
typedef struct {
    SL_LIST(sl_vec) points;
    SL_LIST(int64_t) offsets; /* empty, or one more than there are contours */
    SL_LIST(int32_t) parts;   /* one for each contour */
    double slice_thickness;
} sl_draft;

/* Both fail beyond the limits of a stack. */
sl_code sl_draft_add_point(sl_draft *draft, sl_vec point, sl_error *error);
/* Makes a contour of the points added since the last one. */
sl_code sl_draft_end_contour(sl_draft *draft, int32_t part, sl_error *error);

/* Adds the contours of `other`, as one part. */
sl_code sl_draft_append(sl_draft *draft, const sl_draft *other, sl_error *error);

/* Multiplies x and y by `across`, and z by `along`. */
void sl_draft_stretch(sl_draft *draft, double across, double along);

/* A view of the draft, without `parts` if there is only one. */
sl_stack sl_draft_stack(const sl_draft *draft, const char *name);
void sl_draft_free(sl_draft *draft);

/* Twice the area of a polygon, along its normal. */
static inline sl_vec sl_draft_area(const sl_vec *points, size_t count) {
    sl_vec sum = {0};
    for (size_t i = 2; i < count; i++) {
        sum = sl_vec_add(sum, sl_vec_cross(sl_vec_sub(points[i - 1], points[0]),
                                           sl_vec_sub(points[i], points[0])));
    }
    return sum;
}

#endif
