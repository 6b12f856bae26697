#include "loft/wall/hold.h"

#include "loft/wall/envelope.h"

/* A tangent that had to be cut back by all it could be is shortened to this. The bands beside an
 * abrupt change are then nearly ruled, and the knuckle between them is tight. */
#define TIGHTEST 0.25

/* The slope at the rib of the parabola through it and its two nearest neighbours. */
static sl_vec parabola_slope(const sl_envelope *v, int column) {
    int side = sl_envelope_rib(v, 1) ? 1 : -1;
    sl_vec slope = sl_envelope_secant(v, SL_MIN(side, 0), column);
    int middle = sl_envelope_has_bend(v, 0) ? 0 : side;
    if (!sl_envelope_has_bend(v, middle)) {
        return slope;
    }
    return sl_vec_step(slope, sl_envelope_bend(v, middle, column), -sl_envelope_width(v, 0, side));
}

static sl_vec limited(const sl_envelope *v, int column, sl_vec slope) {
    double slopes[3];
    for (int axis = 0; axis < 3; axis++) {
        slopes[axis] = sl_vec_dot(slope, v->axes[axis]);
    }
    for (int side = -1; side <= 1; side += 2) {
        if (!sl_envelope_rib(v, side)) {
            continue;
        }
        double third = sl_envelope_width(v, 0, side) / 3;
        sl_vec steps = sl_vec_scale(sl_envelope_secant(v, SL_MIN(side, 0), column), 2 * third);
        for (int axis = 0; axis < 3; axis++) {
            double wish = slopes[axis] * third;
            sl_range r =
                sl_envelope_range(v, side, column, axis, sl_vec_dot(steps, v->axes[axis]), wish);
            slopes[axis] = SL_MIN(SL_MAX(wish, r.low), r.high) / third;
        }
    }
    sl_vec result = {0, 0, 0};
    for (int axis = 0; axis < 3; axis++) {
        result = sl_vec_step(result, v->axes[axis], slopes[axis]);
    }
    return result;
}

static double square_in_plane(const sl_envelope *v, sl_vec vector) {
    double along = sl_vec_dot(vector, v->axes[2]);
    return sl_vec_dot(vector, vector) - along * along;
}

/* From 0 for a rib whose tangent is the parabola's, to 1 where it is that of one side alone. */
static double abruptness(const sl_envelope *v, const double *tangent) {
    double cuts = 0;
    double changes = DBL_MIN;
    for (int n = 0; n < SL_ENVELOPE_SAMPLES; n++) {
        int j = sl_envelope_sample(v, n);
        sl_vec sides[2];
        for (int k = 0; k < 2; k++) {
            sides[k] = sl_vec_add(sl_envelope_secant(v, k - 1, j),
                                  sl_envelope_secant(v, k - 1, v->centre));
        }
        sl_vec mean = sl_vec_mix(sides[0], sides[1], 0.5);
        cuts += square_in_plane(v, sl_vec_sub(sl_curve_get(v->space, tangent, j), mean));
        changes += square_in_plane(v, sl_vec_sub(sides[1], mean));
    }
    return SL_MIN(cuts / changes, 1);
}

sl_code sl_wall_hold(sl_wall *wall, int i) {
    const sl_fit *fit = wall->loft->fit;
    if (wall->ribs[i].tangent || wall->degree == 1) {
        return SL_OK;
    }
    double *tangent = sl_wall_new_curve(wall);
    if (!tangent) {
        return SL_ERROR_MEMORY;
    }
    sl_envelope v = sl_envelope_of(wall, i);
    sl_vec centre = limited(&v, v.centre, parabola_slope(&v, v.centre));
    sl_curve_set(v.space, tangent, v.centre, centre);
    for (int j = 0; j < sl_curve_distinct(v.space); j++) {
        sl_curve_set(v.space, tangent, j,
                     sl_vec_add(centre, limited(&v, j, parabola_slope(&v, j))));
    }
    sl_curve_wrap(v.space, tangent);
    if (fit->tubes.parallel && sl_envelope_has_bend(&v, 0)) {
        double share = abruptness(&v, tangent);
        sl_curve_scale(tangent, 1 - (1 - TIGHTEST) * share * share, sl_curve_length(v.space));
    }
    wall->ribs[i].tangent = tangent;
    sl_wall_touch(wall, i);
    return SL_OK;
}
