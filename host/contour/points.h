/* The passes over every point of a stack, in vector instructions. Sums are added in the order of
 * the points, so no result depends on the instruction set. `count` is at least 1. */
#ifndef SL_CONTOUR_POINTS_H
#define SL_CONTOUR_POINTS_H

#include <stdbool.h>

#include "contour/plane.h"

typedef struct {
    sl_vec low, high;
    double magnitude; /* about the sum of the sizes of all coordinates; NaN if one of them is */
} sl_extent;

sl_extent sl_points_extent(const sl_vec *points, int count);

/* Whether some point is no farther than `within` from the one before. */
bool sl_points_repeat(const sl_vec *points, int count, double within);

/* With q[i] = points[i] - points[0], twice the vector area: the sum of q[i - 1] x q[i]. */
sl_vec sl_points_area(const sl_vec *points, int count);

typedef struct {
    sl_vec moment;    /* the sum of (q[i - 1] + q[i]) (q[i - 1] x q[i]) . normal */
    double low, high; /* of the heights q[i] . normal */
    double heights;   /* their sum */
} sl_moments;

/* For a unit normal, the moment is 6 times the area times its centre, taken from points[0]. */
sl_moments sl_points_moments(const sl_vec *points, int count, sl_vec normal);

void sl_points_project(const sl_vec *restrict points, int count, sl_plane plane,
                       sl_xy *restrict flat);

static inline sl_vec sl_nearest_on_edge(sl_vec point, sl_vec start, sl_vec end) {
    sl_vec edge = sl_vec_sub(end, start);
    double square = sl_vec_dot(edge, edge);
    double share = square > 0 ? sl_vec_dot(sl_vec_sub(point, start), edge) / square : 0;
    return sl_vec_step(start, edge, SL_MIN(SL_MAX(share, 0), 1));
}

#endif
