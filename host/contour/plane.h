/* Coordinates within a plane. */
#ifndef SL_CONTOUR_PLANE_H
#define SL_CONTOUR_PLANE_H

#include <float.h>

#include "base/vector.h"

typedef struct {
    double x, y;
} sl_xy;

typedef struct {
    sl_vec origin;
    sl_vec axes[2]; /* orthonormal */
} sl_plane;

static inline sl_xy sl_xy_sub(sl_xy a, sl_xy b) {
    return (sl_xy){a.x - b.x, a.y - b.y};
}

static inline sl_xy sl_xy_scale(sl_xy a, double factor) {
    return (sl_xy){a.x * factor, a.y * factor};
}

/* a + factor b */
static inline sl_xy sl_xy_step(sl_xy a, sl_xy b, double factor) {
    return (sl_xy){a.x + factor * b.x, a.y + factor * b.y};
}

static inline sl_xy sl_xy_mix(sl_xy a, sl_xy b, double share) {
    return sl_xy_step(a, sl_xy_sub(b, a), share);
}

static inline double sl_xy_dot(sl_xy a, sl_xy b) {
    return a.x * b.x + a.y * b.y;
}

static inline double sl_xy_cross(sl_xy a, sl_xy b) {
    return a.x * b.y - a.y * b.x;
}

static inline double sl_xy_distance(sl_xy a, sl_xy b) {
    return sqrt(sl_xy_dot(sl_xy_sub(a, b), sl_xy_sub(a, b)));
}

/* Zero stays zero. */
static inline sl_xy sl_xy_unit(sl_xy a) {
    return sl_xy_scale(a, 1 / (sqrt(sl_xy_dot(a, a)) + DBL_MIN));
}

/* Positive if p is left of the line from a to b; exactly 0 if p is a or b. */
static inline double sl_xy_side(sl_xy a, sl_xy b, sl_xy p) {
    return sl_xy_cross(sl_xy_sub(b, a), sl_xy_sub(p, a));
}

static inline sl_plane sl_plane_across(sl_vec origin, sl_vec normal) {
    sl_plane plane = {.origin = origin};
    sl_vec_frame(normal, plane.axes);
    return plane;
}

static inline sl_xy sl_plane_project(const sl_plane *plane, sl_vec point) {
    sl_vec offset = sl_vec_sub(point, plane->origin);
    return (sl_xy){sl_vec_dot(offset, plane->axes[0]), sl_vec_dot(offset, plane->axes[1])};
}

static inline sl_vec sl_plane_lift(const sl_plane *plane, sl_xy at) {
    return sl_vec_add(plane->origin,
                      sl_vec_step(sl_vec_scale(plane->axes[0], at.x), plane->axes[1], at.y));
}

#endif
