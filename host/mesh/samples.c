#include "mesh/samples.h"

#include "base/error.h"
#include "solid/net.h"

static const double most_in_a_direction = 2e7;
static const double most_in_all = 2e9;

/* So that even a speck has a shape. */
enum {
    LEAST_STEPS_U = 2,
    LEAST_STEPS_V = 6
};

/* For a single row. The most, for a span, is reached only by absurd nets. */
enum {
    LEAST_ROW_STEPS = 12,
    MOST_ROW_STEPS = 1024
};

/* One direction of a net. */
typedef struct {
    const double *knots;
    int count, degree;
    double *bend;  /* [count]: the largest control point i of the second derivative */
    double *steps; /* [count]: how many parts span i is divided into; 0 if it is empty */
} direction;

/* The factor that turns P[i + 1] - P[i] into a control point of the derivative of this order. */
static double slope(const direction *d, int i, int order) {
    double width = d->knots[i + d->degree + 1] - d->knots[i + order];
    return width > 0 ? (d->degree + 1 - order) / width : 0;
}

static double span_width(const direction *d, int span) {
    return d->knots[span + d->degree + 1] - d->knots[span + d->degree];
}

/* Along each of `lines` lines, which start `apart` doubles apart and go on by `stride`. */
static void bound_bend(direction *d, const double *net, size_t stride, int lines, size_t apart) {
    for (int i = 0; d->degree > 1 && i + 2 < d->count; i++) {
        double before = slope(d, i, 1);
        double after = slope(d, i + 1, 1);
        double largest = 0;
        for (int line = 0; line < lines; line++) {
            const double *at = net + line * apart + i * stride;
            sl_vec middle = sl_vec_load(at + stride);
            sl_vec change = sl_vec_scale(sl_vec_sub(sl_vec_load(at), middle), before);
            change = sl_vec_step(change, sl_vec_sub(sl_vec_load(at + 2 * stride), middle), after);
            largest = SL_MAX(largest, sl_vec_dot(change, change));
        }
        d->bend[i] = sqrt(largest) * slope(d, i, 2);
    }
}

/* At least `least` steps for the whole direction. */
static void count_steps(direction *d, double within, double least) {
    for (int span = 0; span < d->count - d->degree; span++) {
        double bend = 0;
        for (int i = span; i < span + d->degree - 1; i++) {
            bend = SL_MAX(bend, d->bend[i]);
        }
        d->steps[span] = ceil(span_width(d, span) * fmax(least, sqrt(bend / (8 * within))));
    }
}

/* Twist is met with more steps in u. */
static void allow_for_twist(const sl_surface *surface, direction *u, direction *v, double within) {
    double *weights = v->bend; /* no longer needed: the slope in v times the longest step */
    for (int j = 0; j + 1 < v->count; j++) {
        weights[j] = 0;
        for (int s = SL_MAX(j + 1 - v->degree, 0); s <= j && s < v->count - v->degree; s++) {
            weights[j] = fmax(weights[j], slope(v, j, 1) * span_width(v, s) / fmax(v->steps[s], 1));
        }
    }
    for (int i = 0; i + 1 < u->count; i++) {
        double twist = 0;
        sl_vec before = sl_vec_sub(sl_net_point(surface, i + 1, 0), sl_net_point(surface, i, 0));
        for (int j = 1; j < v->count; j++) {
            sl_vec rise = sl_vec_sub(sl_net_point(surface, i + 1, j), sl_net_point(surface, i, j));
            twist = fmax(twist, sl_vec_distance(rise, before) * weights[j - 1]);
            before = rise;
        }
        for (int s = SL_MAX(i + 1 - u->degree, 0); s <= i && s < u->count - u->degree; s++) {
            double steps = ceil(twist * slope(u, i, 1) * span_width(u, s) / (8 * within));
            u->steps[s] = fmax(u->steps[s], steps);
        }
    }
}

static void limit_height(const sl_surface *surface, direction *u, double tallest) {
    for (int i = 0; i + 1 < u->count; i++) {
        double speed = slope(u, i, 1) * sl_vec_distance(sl_net_point(surface, i, 0),
                                                        sl_net_point(surface, i + 1, 0));
        for (int s = SL_MAX(i + 1 - u->degree, 0); s <= i && s < u->count - u->degree; s++) {
            u->steps[s] = fmax(u->steps[s], ceil(speed * span_width(u, s) / tallest));
        }
    }
}

static double total_steps(const direction *d) {
    double total = 0;
    for (int span = 0; span < d->count - d->degree; span++) {
        total += d->steps[span];
    }
    return total;
}

static bool list(const direction *d, sl_arena *arena, sl_samples *samples) {
    *samples = (sl_samples){0, SL_NEW(arena, double, total_steps(d) + 2)};
    if (!samples->values) {
        return false;
    }
    samples->values[samples->count++] = 0;
    for (int span = 0; span < d->count - d->degree; span++) {
        for (int k = 0; k < (int)d->steps[span]; k++) {
            double value = d->knots[span + d->degree] + span_width(d, span) * k / d->steps[span];
            if (value > samples->values[samples->count - 1] && value < 1) {
                samples->values[samples->count++] = value;
            }
        }
    }
    samples->values[samples->count++] = 1;
    return true;
}

sl_code sl_samples_choose(const sl_surface *surface, double within, double tallest, sl_arena *arena,
                          sl_samples *u, sl_samples *v, sl_error *error) {
    int rows = surface->rows;
    int columns = surface->columns;
    double *room = SL_NEW_ZEROED(arena, double, 2 * (rows + columns));
    if (!room) {
        return SL_FAIL_MEMORY(error);
    }
    direction across = {surface->knots_u, rows, surface->degree_u, room, room + rows};
    room += 2 * rows;
    direction around = {surface->knots_v, columns, surface->degree_v, room, room + columns};
    bound_bend(&across, surface->control_points, 3 * (size_t)columns, columns, 3);
    bound_bend(&around, surface->control_points, 3, rows, 3 * (size_t)columns);
    count_steps(&across, within, LEAST_STEPS_U);
    count_steps(&around, within, LEAST_STEPS_V);
    allow_for_twist(surface, &across, &around, within);
    limit_height(surface, &across, tallest);
    double steps[2] = {total_steps(&across), total_steps(&around)};
    if (!(steps[0] >= LEAST_STEPS_U && steps[1] >= LEAST_STEPS_V)) {
        return SL_FAIL(error, SL_ERROR_INPUT, "a surface's knots do not run from 0 to 1");
    }
    if (fmax(steps[0], steps[1]) > most_in_a_direction || steps[0] * steps[1] > most_in_all) {
        return SL_FAIL(error, SL_ERROR_MEMORY,
                       "a surface needs %.3g by %.3g samples; allow a larger chord error", steps[0],
                       steps[1]);
    }
    return list(&across, arena, u) && list(&around, arena, v) ? SL_OK : SL_FAIL_MEMORY(error);
}

bool sl_samples_choose_row(const sl_surface *surface, int row, double within, sl_arena *arena,
                           sl_samples *v) {
    int columns = surface->columns;
    double *room = SL_NEW_ZEROED(arena, double, 2 * columns);
    if (!room) {
        return false;
    }
    direction around = {surface->knots_v, columns, surface->degree_v, room, room + columns};
    bound_bend(&around, surface->control_points + 3 * (size_t)row * columns, 3, 1, 0);
    count_steps(&around, within, LEAST_ROW_STEPS);
    for (int span = 0; span < columns - surface->degree_v; span++) {
        around.steps[span] = fmin(around.steps[span], MOST_ROW_STEPS);
    }
    return list(&around, arena, v);
}
