/* A sweep is a closed curve that moves and changes shape in a plane as its height rises: a band of
 * a wall, a drawn-out end, or a row alone. Surfaces are valid if their sweeps never cross. */
#ifndef SL_LOFT_CONTACT_SWEEP_H
#define SL_LOFT_CONTACT_SWEEP_H

#include "base/box.h"
#include "base/limits.h"
#include "spline/curve.h"

enum {
    SL_SWEEP_ORDER = SL_MAX_DEGREE_U + 1
};

/* A polynomial in t from 0 to 1, in Bezier form. Its Bezier curves are blends of `order` curves
 * that lie one after another. An order of 1 stands still. */
typedef struct {
    const sl_curve_space *space;
    const double *curves;
    int order;
    double weights[SL_SWEEP_ORDER][SL_SWEEP_ORDER]; /* [Bezier curve][curve] */
    double heights[SL_SWEEP_ORDER]; /* in Bezier form too, and rising; of no use at order 1 */
    sl_vec axes[3];                 /* two of the plane, and its normal */
    /* Where a curve that is not flat seems to cross itself, places that are farther apart than this
     * along the normal pass each other. */
    double depth;
    double least_loop; /* the side of a square as large as the least loop that counts */
    sl_box box;        /* on the plane's axes and in height */
    bool made[2];      /* its end at t = 0 or 1 lies on no slice, where all is known to be valid */
    bool fresh;        /* it has not been searched in this shape */
    bool known;        /* its curve is that of a row, which is known not to cross itself */
} sl_sweep;

/* Sets the plane's part of the box, from the curves. */
void sl_sweep_bound(sl_sweep *sweep);

/* The Bernstein polynomials of its order at t. */
void sl_sweep_weights(const sl_sweep *sweep, double t, double *weights);

double sl_sweep_height(const sl_sweep *sweep, double t);

/* The t at which it reaches a height within its box. */
double sl_sweep_time(const sl_sweep *sweep, double height);

/* The weights of its curves at t. */
void sl_sweep_blend(const sl_sweep *sweep, double t, double *weights);

/* A control point of such a blend, in space. */
static inline sl_vec sl_sweep_control(const sl_sweep *sweep, const double *weights, int column) {
    sl_vec sum = {0, 0, 0};
    for (int a = 0; a < sweep->order; a++) {
        const double *curve = sweep->curves + a * sl_curve_length(sweep->space);
        sum = sl_vec_step(sum, sl_curve_get(sweep->space, curve, column), weights[a]);
    }
    return sum;
}

/* The point of the curve at t and v. */
sl_vec sl_sweep_point(const sl_sweep *sweep, double t, double v);

#endif
