/* Points and directions in space. */
#ifndef SL_BASE_VECTOR_H
#define SL_BASE_VECTOR_H

#include <math.h>

#define SL_PI 3.14159265358979323846
#define SL_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SL_MAX(a, b) ((a) > (b) ? (a) : (b))

/* Laid out as three doubles, like a row of a points array. */
typedef struct {
    double x, y, z;
} sl_vec;

static inline sl_vec sl_vec_load(const double *xyz) {
    return (sl_vec){xyz[0], xyz[1], xyz[2]};
}

static inline void sl_vec_store(sl_vec a, double *xyz) {
    xyz[0] = a.x;
    xyz[1] = a.y;
    xyz[2] = a.z;
}

static inline sl_vec sl_vec_add(sl_vec a, sl_vec b) {
    return (sl_vec){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline sl_vec sl_vec_sub(sl_vec a, sl_vec b) {
    return (sl_vec){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline sl_vec sl_vec_scale(sl_vec a, double factor) {
    return (sl_vec){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor b */
static inline sl_vec sl_vec_step(sl_vec a, sl_vec b, double factor) {
    return sl_vec_add(a, sl_vec_scale(b, factor));
}

/* a at share 0, b at share 1 */
static inline sl_vec sl_vec_mix(sl_vec a, sl_vec b, double share) {
    return sl_vec_step(a, sl_vec_sub(b, a), share);
}

static inline double sl_vec_dot(sl_vec a, sl_vec b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline sl_vec sl_vec_cross(sl_vec a, sl_vec b) {
    return (sl_vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double sl_vec_length(sl_vec a) {
    return sqrt(sl_vec_dot(a, a));
}

static inline double sl_vec_distance(sl_vec a, sl_vec b) {
    return sl_vec_length(sl_vec_sub(a, b));
}

/* The zero vector stays zero. */
static inline sl_vec sl_vec_unit(sl_vec a) {
    double length = sl_vec_length(a);
    return length > 0 ? sl_vec_scale(a, 1 / length) : a;
}

/* Completes the unit vector `normal` to a right-handed frame: axes[0] x axes[1] = normal. */
static inline void sl_vec_frame(sl_vec normal, sl_vec axes[2]) {
    sl_vec guide = fabs(normal.x) < 0.8 ? (sl_vec){1, 0, 0} : (sl_vec){0, 1, 0};
    axes[0] = sl_vec_unit(sl_vec_step(guide, normal, -sl_vec_dot(guide, normal)));
    axes[1] = sl_vec_cross(normal, axes[0]);
}

#endif
