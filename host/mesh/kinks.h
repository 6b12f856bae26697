/* Where a spline has an edge. It can have one only at a knot that is repeated `degree` times, where
 * it passes through a control point, and its tangents are the legs to the two beside that. */
#ifndef SL_MESH_KINKS_H
#define SL_MESH_KINKS_H

#include <stdbool.h>

#include "base/vector.h"

/* Whether the spline passes through control point `index`, at knots[index + 1] and strictly inside
 * its domain. It has `count` control points. */
static inline bool sl_may_kink(const double *knots, int count, int degree, int index) {
    double knot = knots[index + 1];
    return knot == knots[index + degree] && knot > knots[degree] && knot < knots[count];
}

/* Whether the way through three points turns by more than the angle that has this cosine. */
static inline bool sl_turns(const sl_vec points[3], double cosine) {
    sl_vec in = sl_vec_sub(points[1], points[0]);
    sl_vec out = sl_vec_sub(points[2], points[1]);
    return sl_vec_dot(in, out) < cosine * sl_vec_length(in) * sl_vec_length(out);
}

#endif
