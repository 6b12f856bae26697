/* Keeping a wall between its ribs.
 *
 * A rib is split into its centre and the offsets from that, and each is taken along the principal
 * axes and the normal of the rib. A cubic band stays between its two ribs in each of those if its
 * inner Bezier points do, and each of them is set by one rib's tangent. So a rib has a box of
 * allowed tangents. The box is wider by the bulge that the bends on both sides agree on, as at a
 * sphere's equator. A tube that bends rigidly lies inside it. */
#ifndef SL_LOFT_WALL_ENVELOPE_H
#define SL_LOFT_WALL_ENVELOPE_H

#include "loft/wall/wall.h"

enum {
    SL_ENVELOPE_REACH = 3, /* ribs to each side that a rib's box depends on */
    SL_ENVELOPE_SAMPLES = 32
};

/* A rib and its surroundings. */
typedef struct {
    const sl_wall *wall;
    const sl_curve_space *space;
    const sl_rib *ribs[2 * SL_ENVELOPE_REACH + 1]; /* NULL beyond the wall's ends */
    double inverse_widths[2 * SL_ENVELOPE_REACH];  /* of the band after each */
    sl_vec axes[3];
    int centre; /* its column */
} sl_envelope;

typedef struct {
    double low, high;
} sl_range;

static inline const sl_rib *sl_envelope_rib(const sl_envelope *v, int k) {
    return v->ribs[SL_ENVELOPE_REACH + k];
}

/* A column's offset from the centre; or the centre itself. */
static inline sl_vec sl_envelope_part(const sl_envelope *v, const double *curve, int column) {
    sl_vec point = sl_curve_get(v->space, curve, column);
    return column == v->centre ? point
                               : sl_vec_sub(point, sl_curve_get(v->space, curve, v->centre));
}

static inline int sl_envelope_sample(const sl_envelope *v, int k) {
    return (int)((int64_t)k * sl_curve_distinct(v->space) / SL_ENVELOPE_SAMPLES);
}

/* That of rib i. */
sl_envelope sl_envelope_of(const sl_wall *wall, int i);

static inline bool sl_envelope_has_bend(const sl_envelope *v, int k) {
    return sl_envelope_rib(v, k - 1) && sl_envelope_rib(v, k + 1);
}

static inline double sl_envelope_width(const sl_envelope *v, int k, int next) {
    return sl_envelope_rib(v, next)->u - sl_envelope_rib(v, k)->u;
}

/* Of the band from rib k to the next. */
static inline sl_vec sl_envelope_secant(const sl_envelope *v, int k, int column) {
    sl_vec step = sl_vec_sub(sl_envelope_part(v, sl_envelope_rib(v, k + 1)->curve, column),
                             sl_envelope_part(v, sl_envelope_rib(v, k)->curve, column));
    return sl_vec_scale(step, v->inverse_widths[SL_ENVELOPE_REACH + k]);
}

/* The second divided difference. */
static inline sl_vec sl_envelope_bend(const sl_envelope *v, int k, int column) {
    return sl_vec_scale(
        sl_vec_sub(sl_envelope_secant(v, k, column), sl_envelope_secant(v, k - 1, column)),
        1 / sl_envelope_width(v, k - 1, k + 1));
}

/* How far the band's Bezier points may lie beyond its ribs along an axis, with its sign. A long
 * band between short ones is a straight run, unless four bends say alike that it is an arc. */
double sl_envelope_bulge(const sl_envelope *v, int side, int column, int axis);

/* Where the rib's Bezier point towards `side` may lie, from the rib, if the neighbour is `step`
 * away. The bulge is left out where `wish` does not need it. */
static inline sl_range sl_envelope_range(const sl_envelope *v, int side, int column, int axis,
                                         double step, double wish) {
    sl_range r = {SL_MIN(step, 0), SL_MAX(step, 0)};
    if (wish < r.low - DBL_EPSILON || wish > r.high + DBL_EPSILON) {
        double more = sl_envelope_bulge(v, side, column, axis);
        r.low += SL_MIN(more, 0);
        r.high += SL_MAX(more, 0);
    }
    return r;
}

#endif
