/* Distances to segments and triangles. All of them are squared. */
#ifndef SL_MESH_DISTANCE_H
#define SL_MESH_DISTANCE_H

#include "base/vector.h"

/* How far from a to b the nearest place to a point lies, from 0 to 1. */
static inline double sl_segment_share(sl_vec point, sl_vec a, sl_vec b) {
    sl_vec edge = sl_vec_sub(b, a);
    double along = sl_vec_dot(sl_vec_sub(point, a), edge);
    double length = sl_vec_dot(edge, edge);
    if (along >= length) {
        return 1;
    }
    return along > 0 ? along / length : 0;
}

static inline double sl_squared_distance_to_segment(sl_vec point, sl_vec a, sl_vec b) {
    sl_vec miss = sl_vec_sub(point, sl_vec_mix(a, b, sl_segment_share(point, a, b)));
    return sl_vec_dot(miss, miss);
}

/* A triangle, ready for many points. With no area, its normal and duals are zero. */
typedef struct {
    sl_vec corners[3];
    sl_vec normal;   /* of any length */
    double inverse;  /* of the normal's squared length */
    sl_vec duals[2]; /* give the weights of corners 1 and 2 */
} sl_facet;

static inline sl_facet sl_facet_make(sl_vec a, sl_vec b, sl_vec c) {
    sl_vec first = sl_vec_sub(b, a);
    sl_vec second = sl_vec_sub(c, a);
    sl_vec normal = sl_vec_cross(first, second);
    double size = sl_vec_dot(normal, normal);
    double inverse = size > 0 ? 1 / size : 0;
    return (sl_facet){{a, b, c},
                      normal,
                      inverse,
                      {sl_vec_scale(sl_vec_cross(second, normal), inverse),
                       sl_vec_scale(sl_vec_cross(normal, first), inverse)}};
}

static inline double sl_squared_distance_to_facet(sl_vec point, const sl_facet *facet) {
    const sl_vec *corners = facet->corners;
    sl_vec offset = sl_vec_sub(point, corners[0]);
    double s = sl_vec_dot(offset, facet->duals[0]);
    double t = sl_vec_dot(offset, facet->duals[1]);
    if (s > 0 && t > 0 && s + t < 1) {
        double height = sl_vec_dot(offset, facet->normal);
        return height * height * facet->inverse;
    }
    double least = INFINITY;
    if (s <= 0) {
        least = sl_squared_distance_to_segment(point, corners[0], corners[2]);
    }
    if (t <= 0) {
        double distance = sl_squared_distance_to_segment(point, corners[0], corners[1]);
        least = SL_MIN(least, distance);
    }
    if (s + t >= 1) {
        double distance = sl_squared_distance_to_segment(point, corners[1], corners[2]);
        least = SL_MIN(least, distance);
    }
    return least;
}

#endif
