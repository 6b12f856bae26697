#include "contour/points.h"

#include "base/dispatch.h"
#include "kernels/quad.h"

/* A quad holds a vector in its last three places. So one load fetches any point but the first, with
 * the z of the point before in the place that does not count. */
SL_INLINE sl_quad load_later(const sl_vec *point) {
    return SL_QUAD_LOAD((const double *)point - 1);
}

SL_INLINE sl_quad quad_of(sl_vec a) {
    return SL_QUAD(a.z, a.x, a.y, a.z);
}

SL_INLINE sl_vec vector_of(sl_quad a) {
    return (sl_vec){a[1], a[2], a[3]};
}

/* (y, z, x) */
SL_INLINE sl_quad rotate(sl_quad a) {
    return SL_QUAD(a[0], a[2], a[3], a[1]);
}

/* a x b, once it is rotated. */
SL_INLINE sl_quad cross_unrotated(sl_quad a, sl_quad b) {
    return a * rotate(b) - rotate(a) * b;
}

/* Four points fill three quads, so their coordinates are taken as they lie, in 12 lanes. */
enum {
    LANES = 12
};

typedef struct {
    double low[LANES], high[LANES], sizes[LANES];
} lanes;

SL_INLINE void widen(lanes *seen, const double *values, int count) {
#pragma GCC unroll 3 /* more would stop GCC from vectorising it */
    for (int k = 0; k < count; k++) {
        seen->low[k] = SL_MIN(seen->low[k], values[k]);
        seen->high[k] = SL_MAX(seen->high[k], values[k]);
        seen->sizes[k] += fabs(values[k]);
    }
}

SL_DISPATCHED sl_extent sl_points_extent(const sl_vec *points, int count) {
    const double *values = (const double *)points;
    lanes seen;
    for (int k = 0; k < LANES; k++) {
        seen.low[k] = seen.high[k] = values[k % 3];
        seen.sizes[k] = 0;
    }
    int left = 3 * count;
    for (; left >= LANES; left -= LANES, values += LANES) {
        widen(&seen, values, LANES);
    }
    widen(&seen, values, left);
    for (int k = LANES - 1; k >= 3; k--) {
        seen.low[k - 3] = SL_MIN(seen.low[k - 3], seen.low[k]);
        seen.high[k - 3] = SL_MAX(seen.high[k - 3], seen.high[k]);
        seen.sizes[k - 3] += seen.sizes[k];
    }
    return (sl_extent){sl_vec_load(seen.low), sl_vec_load(seen.high),
                       seen.sizes[0] + seen.sizes[1] + seen.sizes[2]};
}

SL_DISPATCHED bool sl_points_repeat(const sl_vec *points, int count, double within) {
    int64_t repeats = 0;
    for (int i = 1; i < count; i++) {
        sl_vec step = sl_vec_sub(points[i], points[i - 1]);
        repeats += sl_vec_dot(step, step) <= within * within;
    }
    return repeats > 0;
}

SL_DISPATCHED sl_vec sl_points_area(const sl_vec *points, int count) {
    sl_quad origin = quad_of(*points);
    sl_quad before = {0};
    sl_quad area = {0};
    for (int i = 1; i < count; i++) {
        sl_quad offset = load_later(&points[i]) - origin;
        area += cross_unrotated(before, offset);
        before = offset;
    }
    return vector_of(rotate(area));
}

SL_DISPATCHED sl_moments sl_points_moments(const sl_vec *points, int count, sl_vec normal) {
    sl_quad origin = quad_of(*points);
    sl_quad up = quad_of(normal);
    sl_quad up_unrotated = rotate(rotate(up));
    sl_quad before = {0};
    sl_quad moment = {0};
    sl_moments sums = {0};
    bool axial = normal.x == 0 && normal.y == 0; /* as in most scans: the other terms are 0 */
    for (int i = 1; i < count; i++) {
        sl_quad offset = load_later(&points[i]) - origin;
        sl_quad weights = cross_unrotated(before, offset) * up_unrotated;
        sl_quad heights = offset * up;
        double height = axial ? heights[3] : heights[1] + heights[2] + heights[3];
        moment += (before + offset) * (axial ? weights[1] : weights[2] + weights[3] + weights[1]);
        sums.low = SL_MIN(sums.low, height);
        sums.high = SL_MAX(sums.high, height);
        sums.heights += height;
        before = offset;
    }
    sums.moment = vector_of(moment);
    return sums;
}

SL_DISPATCHED void sl_points_project(const sl_vec *restrict points, int count, sl_plane plane,
                                     sl_xy *restrict flat) {
    for (int i = 0; i < count; i++) {
        flat[i] = sl_plane_project(&plane, points[i]);
    }
}
