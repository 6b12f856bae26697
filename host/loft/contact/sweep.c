#include "loft/contact/sweep.h"

#include "kernels/bspline.h"

void sl_sweep_bound(sl_sweep *sweep) {
    const sl_curve_space *space = sweep->space;
    sl_box box = SL_BOX_EMPTY;
    for (int k = 0; k < sweep->order; k++) {
        const double *curve = sweep->curves + k * sl_curve_length(space);
        for (int j = 0; j < space->spans; j++) {
            sl_vec point = sl_curve_get(space, curve, j);
            box = sl_box_add(box, (sl_vec){sl_vec_dot(point, sweep->axes[0]),
                                           sl_vec_dot(point, sweep->axes[1]), 0});
        }
    }
    box.low.z = sweep->box.low.z;
    box.high.z = sweep->box.high.z;
    sweep->box = box;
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
