/* Whether two spans of curve cross at one instant. Their polygons are compared, and then finer ones
 * about the place where those cross. */
#ifndef SL_LOFT_CONTACT_SPANS_H
#define SL_LOFT_CONTACT_SPANS_H

#include "contour/plane.h"
#include "kernels/bspline.h"
#include "spline/curve.h"

typedef struct {
    const sl_curve_space *space;
    int index;
    sl_xy controls[SL_MAX_ORDER]; /* at the instant */
} sl_flat_span;

/* The parameter at `share` of the way along. */
static inline double sl_flat_span_parameter(const sl_flat_span *span, double share) {
    const double *start = span->space->knots + span->space->degree + span->index;
    return start[0] + share * (start[1] - start[0]);
}

/* Sets v[2] to about where they cross, if they do; spans that only touch do not. The two may be the
 * same, or `neighbours` on one curve. */
bool sl_flat_spans_cross(const sl_flat_span *a, const sl_flat_span *b, bool neighbours,
                         double v[2]);

#endif
