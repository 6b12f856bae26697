#include "loft/wall/envelope.h"

#define BULGE 1.5     /* times what the least of the bends explains */
#define AGREEMENT 0.4 /* of the least bend over the greatest, under which the bulge fades out */

static void find_axes(sl_envelope *v) {
    sl_vec *axes = v->axes;
    axes[2] = sl_envelope_rib(v, 0)->normal;
    sl_vec_frame(axes[2], axes);
    double cosine = 0; /* of twice the angle of the principal axis, scaled */
    double sine = 0;
    for (int k = 0; k < SL_ENVELOPE_SAMPLES; k++) {
        sl_vec offset = sl_envelope_part(v, sl_envelope_rib(v, 0)->curve, sl_envelope_sample(v, k));
        double x = sl_vec_dot(offset, axes[0]);
        double y = sl_vec_dot(offset, axes[1]);
        cosine += x * x - y * y;
        sine += 2 * x * y;
    }
    double angle = atan2(sine, cosine) / 2;
    axes[0] = sl_vec_step(sl_vec_scale(axes[0], cos(angle)), axes[1], sin(angle));
    axes[1] = sl_vec_cross(axes[2], axes[0]);
}

sl_envelope sl_envelope_of(const sl_wall *wall, int i) {
    sl_envelope v = {.wall = wall, .space = wall->space, .centre = sl_curve_columns(wall->space)};
    for (int k = -SL_ENVELOPE_REACH; k <= SL_ENVELOPE_REACH; k++) {
        v.ribs[SL_ENVELOPE_REACH + k] = sl_wall_neighbour(wall, i, k);
    }
    for (int k = 0; k < 2 * SL_ENVELOPE_REACH; k++) {
        v.inverse_widths[k] =
            v.ribs[k] && v.ribs[k + 1] ? 1 / (v.ribs[k + 1]->u - v.ribs[k]->u) : 0;
    }
    find_axes(&v);
    return v;
}

/* The width of the band towards `side`, but not much more than that of a band beside it. */
static double modest_width(const sl_envelope *v, int side) {
    double width = fabs(sl_envelope_width(v, 0, side));
    if (sl_envelope_rib(v, -side)) {
        width = SL_MIN(width, 1.5 * fabs(sl_envelope_width(v, 0, -side)));
    }
    if (sl_envelope_rib(v, 2 * side)) {
        width = SL_MIN(width, 1.5 * fabs(sl_envelope_width(v, side, 2 * side)));
    }
    return width;
}

double sl_envelope_bulge(const sl_envelope *v, int side, int column, int axis) {
    double least = INFINITY;
    double most = 0;
    double sign = 0;
    int count = 0;
    double before = NAN; /* the slope of the band before rib k */
    for (int k = SL_MIN(side, 0) - 2; k <= SL_MAX(side, 0) + 1; k++) {
        if (!sl_envelope_rib(v, k) || !sl_envelope_rib(v, k + 1)) {
            continue;
        }
        double slope = sl_vec_dot(sl_envelope_secant(v, k, column), v->axes[axis]);
        double bend = slope - before;
        before = slope;
        if (isnan(bend)) {
            continue;
        }
        bend /= sl_envelope_width(v, k - 1, k + 1);
        sign = count++ ? sign : copysign(1, bend);
        if (!(sign * bend > 0)) {
            return 0;
        }
        least = SL_MIN(least, sign * bend);
        most = SL_MAX(most, sign * bend);
    }
    if (count < 2 || (column == v->centre && axis == 2)) {
        return 0;
    }
    bool arc = count == 4 && least > 1.5 * AGREEMENT * most;
    double width = arc ? sl_envelope_width(v, 0, side) : modest_width(v, side);
    double trust = SL_MIN(least / (AGREEMENT * most), 1);
    return -sign * BULGE * least * trust * trust * width * width / 3;
}
