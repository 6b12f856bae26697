#include "loft/contact/sweep.h"

#include "base/dispatch.h"
#include "kernels/bspline.h"
#include "kernels/quad.h"

/* Four control points at a time. A periodic curve has at least so many. */
SL_DISPATCHED void sl_sweep_bound(sl_sweep *sweep) {
    size_t stride = (size_t)sweep->space->stride;
    int columns = sl_curve_columns(sweep->space);
    double extremes[2][2];
    for (int axis = 0; axis < 2; axis++) {
        sl_vec along = sweep->axes[axis];
        sl_quad low = SL_QUAD_ALL(INFINITY);
        sl_quad high = -low;
        for (int k = 0; k < sweep->order; k++) {
            for (int j = 0; j < columns; j += 4) {
                const double *x =
                    sweep->curves + 3 * k * stride + SL_MAX(SL_MIN(j, columns - 4), 0);
                sl_quad values = SL_QUAD_LOAD(x) * along.x + SL_QUAD_LOAD(x + stride) * along.y +
                                 SL_QUAD_LOAD(x + 2 * stride) * along.z;
                low = sl_quad_min(low, values);
                high = sl_quad_max(high, values);
            }
        }
        extremes[axis][0] = -sl_quad_largest(-low);
        extremes[axis][1] = sl_quad_largest(high);
    }
    sweep->box = (sl_box){{extremes[0][0], extremes[1][0], sweep->box.low.z},
                          {extremes[0][1], extremes[1][1], sweep->box.high.z}};
}

void sl_sweep_weights(const sl_sweep *sweep, double t, double *weights) {
    weights[0] = 1;
    for (int k = 1; k < sweep->order; k++) {
        weights[k] = t * weights[k - 1];
        for (int i = k - 1; i > 0; i--) {
            weights[i] = (1 - t) * weights[i] + t * weights[i - 1];
        }
        weights[0] *= 1 - t;
    }
}

double sl_sweep_height(const sl_sweep *sweep, double t) {
    if (sweep->order == 1) {
        return sweep->box.low.z + t * (sweep->box.high.z - sweep->box.low.z);
    }
    double weights[SL_SWEEP_ORDER];
    sl_sweep_weights(sweep, t, weights);
    double height = 0;
    for (int k = 0; k < sweep->order; k++) {
        height += weights[k] * sweep->heights[k];
    }
    return height;
}

/* Bisection, and then a secant. */
double sl_sweep_time(const sl_sweep *sweep, double height) {
    double times[2] = {0, 1};
    double heights[2] = {sweep->box.low.z, sweep->box.high.z};
    for (int k = 0; sweep->order > 2 && k < 10; k++) {
        double t = (times[0] + times[1]) / 2;
        double at = sl_sweep_height(sweep, t);
        times[at > height] = t;
        heights[at > height] = at;
    }
    double share = heights[1] > heights[0] ? (height - heights[0]) / (heights[1] - heights[0]) : 0;
    return times[0] + share * (times[1] - times[0]);
}

void sl_sweep_blend(const sl_sweep *sweep, double t, double *weights) {
    double bernstein[SL_SWEEP_ORDER];
    sl_sweep_weights(sweep, t, bernstein);
    for (int a = 0; a < sweep->order; a++) {
        weights[a] = 0;
        for (int k = 0; k < sweep->order; k++) {
            weights[a] += bernstein[k] * sweep->weights[k][a];
        }
    }
}

sl_vec sl_sweep_point(const sl_sweep *sweep, double t, double v) {
    const sl_curve_space *space = sweep->space;
    double basis[SL_MAX_ORDER];
    int span = sl_span(space->knots, sl_curve_columns(space), space->degree, v);
    sl_basis(space->knots, space->degree, span, v, 0, basis);
    double weights[SL_SWEEP_ORDER];
    sl_sweep_blend(sweep, t, weights);
    sl_vec sum = {0, 0, 0};
    for (int a = 0; a <= space->degree; a++) {
        sum = sl_vec_step(sum, sl_sweep_control(sweep, weights, span + a), basis[a]);
    }
    return sum;
}
