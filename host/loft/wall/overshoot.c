#include "loft/wall/overshoot.h"

#include "base/dispatch.h"
#include "loft/wall/envelope.h"

/* Overshoot that is excused, as shares of the section's thickness: always, and at most. */
#define LEAST_SLACK 0.0015
#define NOISE_SLACK 0.03
#define TOLERANCE_SLACK 0.1
#define OF_TOLERANCE 0.7      /* the share of a stated tolerance that is excused */
#define ROUGH_TOLERANCE 0.003 /* of the diagonal: what stands in for that on a rough tube */
#define OF_TURN 0.03    /* times the square of a bend's angle, and its size: a spline's own error */
#define FOLD_SLACK 1e-7 /* of the diagonal, for the centre along the normal */

/* About how far a cubic passes its end, if its Bezier point is `beyond` that, and the other end is
 * `step` away. It is at most 4/9 of `beyond`. */
static double passing(double beyond, double step) {
    return beyond * fabs(beyond) / (2.25 * fabs(beyond) + 4 * fabs(step) / 3 + DBL_MIN);
}

/* The overshoot of one column along the axes. */
static void overshoot_of(const sl_envelope *v, int side, const double *tangent, int column,
                         double parts[3]) {
    double width = sl_envelope_width(v, 0, side);
    sl_vec steps = sl_vec_scale(sl_envelope_secant(v, SL_MIN(side, 0), column), width);
    sl_vec wishes = sl_vec_scale(sl_envelope_part(v, tangent, column), width / 3);
    for (int axis = 0; axis < 3; axis++) {
        double step = sl_vec_dot(steps, v->axes[axis]);
        double wish = sl_vec_dot(wishes, v->axes[axis]);
        sl_range r = sl_envelope_range(v, side, column, axis, step, wish);
        parts[axis] = passing(wish - SL_MIN(SL_MAX(wish, r.low), r.high), step);
    }
}

/* The length of a vector at a column, in which sliding along the rib counts for little. */
static double length_across(const sl_envelope *v, const double *curve, int column, sl_vec vector) {
    sl_vec along = sl_vec_sub(sl_curve_get(v->space, curve, sl_curve_step(v->space, column, 1)),
                              sl_curve_get(v->space, curve, sl_curve_step(v->space, column, -1)));
    double slide = sl_vec_dot(vector, sl_vec_unit(along));
    return sqrt(SL_MAX(sl_vec_dot(vector, vector) - 0.99 * slide * slide, 0));
}

/* Sets squares[] to bounds on the squared overshoot of the offsets, with no bulge allowed. Returns
 * whether any is over the square of `least`. */
SL_DISPATCHED static bool bound_overshoot(const sl_envelope *v, int side, const double *tangent,
                                          double least, double *restrict squares) {
    const sl_curve_space space = *v->space;
    const double *here = sl_envelope_rib(v, 0)->curve;
    const double *there = sl_envelope_rib(v, side)->curve;
    double third = sl_envelope_width(v, 0, side) / 3;
    sl_vec centre_step =
        sl_vec_sub(sl_envelope_part(v, there, v->centre), sl_envelope_part(v, here, v->centre));
    sl_vec centre_tangent = sl_envelope_part(v, tangent, v->centre);
    sl_vec axes[3] = {v->axes[0], v->axes[1], v->axes[2]};
    int count = sl_curve_distinct(&space);
    int64_t over = 0;
    for (int j = 0; j < count; j++) {
        sl_vec steps = sl_vec_sub(sl_curve_get(&space, there, j), sl_curve_get(&space, here, j));
        steps = sl_vec_sub(steps, centre_step);
        sl_vec slopes = sl_vec_sub(sl_curve_get(&space, tangent, j), centre_tangent);
        double sum = 0;
        for (int axis = 0; axis < 3; axis++) {
            double step = sl_vec_dot(steps, axes[axis]);
            double beyond =
                fabs(third * sl_vec_dot(slopes, axes[axis]) - step / 2) - fabs(step) / 2;
            beyond = SL_MAX(beyond, 0);
            sum += beyond * beyond;
        }
        squares[j] = sum * (16.0 / 81);
        over += squares[j] > least * least;
    }
    return over > 0;
}

/* The greatest overshoot of an offset, where that is over `least`. */
static double worst_offset(const sl_envelope *v, int side, const double *tangent, double least,
                           double *squares) {
    if (!bound_overshoot(v, side, tangent, least, squares)) {
        return least;
    }
    double worst = least;
    for (int j = 0; j < sl_curve_distinct(v->space); j++) {
        if (squares[j] > worst * worst) {
            double parts[3];
            overshoot_of(v, side, tangent, j, parts);
            sl_vec over = {0, 0, 0};
            for (int axis = 0; axis < 3; axis++) {
                over = sl_vec_step(over, v->axes[axis], parts[axis]);
            }
            worst = SL_MAX(worst, length_across(v, sl_envelope_rib(v, 0)->curve, j, over));
        }
    }
    return worst;
}

/* How far rib k lies off the line between its neighbours, in the mean, less what varies slowly
 * around it, as a change of size or shape does. */
static double jitter_of(const sl_envelope *v, int k) {
    sl_vec bends[SL_ENVELOPE_SAMPLES];
    for (int n = 0; n < SL_ENVELOPE_SAMPLES; n++) {
        bends[n] = sl_envelope_bend(v, k, sl_envelope_sample(v, n));
    }
    double squares = 0;
    for (int n = 1; n + 1 < SL_ENVELOPE_SAMPLES; n++) {
        sl_vec rough = sl_vec_sub(bends[n], sl_vec_mix(bends[n - 1], bends[n + 1], 0.5));
        double length =
            length_across(v, sl_envelope_rib(v, k)->curve, sl_envelope_sample(v, n), rough);
        squares += length * length;
    }
    return sqrt(squares / (SL_ENVELOPE_SAMPLES - 2)) * sl_envelope_width(v, k - 1, k) *
           sl_envelope_width(v, k, k + 1);
}

/* Where all ribs jitter, as much overshoot is no worse than the data. */
static double noise_of(const sl_envelope *v) {
    double least = INFINITY;
    int count = 0;
    for (int k = 1 - SL_ENVELOPE_REACH; k < SL_ENVELOPE_REACH; k++) {
        if (sl_envelope_has_bend(v, k)) {
            least = SL_MIN(least, jitter_of(v, k));
            count++;
        }
    }
    return count >= 3 ? least : 0;
}

/* A pole has the thickness of its neighbour. */
static double thickness_of(const sl_envelope *v) {
    const sl_rib *rib = sl_envelope_rib(v, 0);
    if (rib->row->ring->pole) {
        rib = sl_envelope_rib(v, 1) ? sl_envelope_rib(v, 1) : sl_envelope_rib(v, -1);
    }
    return sl_row_thickness(rib->row);
}

static double turn_of(const sl_envelope *v) {
    double turn = 0;
    for (int side = -1; side <= 1; side += 2) {
        if (sl_envelope_rib(v, side)) {
            turn = SL_MAX(turn, sl_vec_distance(sl_envelope_rib(v, side)->normal, v->axes[2]));
        }
    }
    return turn;
}

sl_overshoot sl_rib_overshoot(const sl_wall *wall, int i, const double *const tangents[2],
                              double *scratch) {
    const sl_fit *fit = wall->loft->fit;
    sl_envelope v = sl_envelope_of(wall, i);
    double thickness = thickness_of(&v);
    double stated = SL_MAX(sl_fit_stated_tolerance(fit), fit->options->approximate / fit->unit);
    stated = stated == 0 && wall->loft->rough ? ROUGH_TOLERANCE * fit->diagonal : stated;
    double slack =
        SL_MAX(LEAST_SLACK * thickness, SL_MIN(OF_TOLERANCE * stated, TOLERANCE_SLACK * thickness));
    double turning = OF_TURN * turn_of(&v) * turn_of(&v);
    slack += turning * thickness + FOLD_SLACK * fit->diagonal;
    sl_overshoot worst = {0, 0};
    double backwards = 0;
    for (int side = -1; side <= 1; side += 2) {
        if (sl_envelope_rib(&v, side)) {
            const double *tangent = tangents[side > 0];
            double parts[3];
            overshoot_of(&v, side, tangent, v.centre, parts);
            double drift =
                hypot(parts[0], parts[1]) - turning * fabs(sl_envelope_width(&v, 0, side));
            backwards = SL_MAX(backwards, fabs(parts[2]));
            worst.distance = SL_MAX(worst.distance, drift);
            worst.distance =
                worst_offset(&v, side, tangent, SL_MAX(worst.distance, slack), scratch);
        }
    }
    if (worst.distance > slack && worst.distance < NOISE_SLACK * thickness) {
        slack = SL_MAX(slack, SL_MIN(noise_of(&v), NOISE_SLACK * thickness));
    }
    worst.excess = worst.distance / slack;
    if (backwards > FOLD_SLACK * fit->diagonal) {
        worst.excess = SL_MAX(worst.excess, 2 + backwards / slack);
    }
    return worst;
}
