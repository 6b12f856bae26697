#include "loft/contact/hull.h"

#include <string.h>

#include "base/dispatch.h"
#include "kernels/bspline.h"

/* One coordinate of a Bezier curve. Slices are mostly square to an axis, so most terms are 0. */
static void project(const sl_sweep *sweep, int bezier, sl_vec axis, double *values) {
    size_t stride = (size_t)sweep->space->stride;
    double direction[3];
    sl_vec_store(axis, direction);
    memset(values, 0, stride * sizeof *values);
    for (int a = 0; a < sweep->order; a++) {
        for (int c = 0; c < 3; c++) {
            double factor = sweep->weights[bezier][a] * direction[c];
            if (factor != 0) {
                sl_curve_add(values, factor, sweep->curves + (3 * a + c) * stride, stride);
            }
        }
    }
}

/* Rounding keeps the order of numbers, so what these floats prove holds for the doubles. */
SL_DISPATCHED static void measure(const double *restrict x, const double *restrict y, int count,
                                  float *restrict points) {
    for (int j = 0; j < count; j++) {
        points[4 * j] = (float)x[j];
        points[4 * j + 1] = (float)y[j];
        points[4 * j + 2] = (float)(x[j] + y[j]);
        points[4 * j + 3] = (float)(x[j] - y[j]);
    }
}

SL_DISPATCHED static void fill_leaves(const sl_hull *hull, int bezier, const sl_axes4 *points) {
    const sl_curve_space *space = hull->sweep->space;
    for (int leaf = 0; leaf < hull->leaves; leaf++) {
        sl_hull_node *node = hull->leaf_nodes[leaf];
        int first = leaf * SL_LEAF_SPANS;
        int end = SL_MIN(first + SL_LEAF_SPANS, space->spans) + space->degree;
        sl_axes4 low = points[first];
        sl_axes4 high = low;
        sl_flags4 rising = bezier ? node->rising : (sl_flags4){-1, -1, -1, -1};
        sl_flags4 falling = bezier ? node->falling : rising;
        for (int j = first + 1; j < end; j++) {
            rising &= points[j] >= points[j - 1];
            falling &= points[j] <= points[j - 1];
            low = sl_axes4_min(points[j], low);
            high = sl_axes4_max(points[j], high);
        }
        node->rising = rising;
        node->falling = falling;
        node->low[bezier] = low;
        node->high[bezier] = high;
    }
}

static void lay_out(sl_hull *hull) {
    hull->nodes[0].first = 0;
    hull->nodes[0].last = hull->leaves - 1;
    for (sl_hull_node *node = hull->nodes; node < hull->nodes + 2 * hull->leaves - 1; node++) {
        if (node->first == node->last) {
            hull->leaf_nodes[node->first] = node;
            continue;
        }
        int middle = (node->first + node->last) / 2;
        sl_hull_node *second = node + 2 * (middle - node->first + 1);
        node[1].first = node->first;
        node[1].last = middle;
        second->first = middle + 1;
        second->last = node->last;
    }
}

static void fill_branches(const sl_hull *hull) {
    for (int n = 2 * hull->leaves - 2; n >= 0; n--) {
        sl_hull_node *node = &hull->nodes[n];
        if (node->first == node->last) {
            continue;
        }
        const sl_hull_node *a = node + 1;
        const sl_hull_node *b = sl_hull_second_child(node);
        node->rising = a->rising & b->rising;
        node->falling = a->falling & b->falling;
        for (int k = 0; k < hull->sweep->order; k++) {
            node->low[k] = sl_axes4_min(a->low[k], b->low[k]);
            node->high[k] = sl_axes4_max(a->high[k], b->high[k]);
        }
    }
}

static size_t basis_size(const sl_curve_space *space) {
    return (size_t)(SL_SPAN_SEGMENTS + 1) * (space->degree + 1);
}

const float *sl_hull_basis(const sl_hull *hull, int span) {
    const sl_curve_space *space = hull->sweep->space;
    const double *start = space->knots + space->degree + span;
    if (start[1] == start[0]) {
        return NULL;
    }
    float *table = hull->basis + span * basis_size(space);
    for (int k = 0; !hull->has_basis[span] && k <= SL_SPAN_SEGMENTS; k++) {
        double basis[SL_MAX_ORDER];
        double v = start[0] + (start[1] - start[0]) * k / SL_SPAN_SEGMENTS;
        sl_basis(space->knots, space->degree, span, v, 0, basis);
        for (int a = 0; a <= space->degree; a++) {
            table[k * (space->degree + 1) + a] = (float)basis[a];
        }
    }
    hull->has_basis[span] = true;
    return table;
}

bool sl_hull_build(const sl_sweep *sweep, sl_arena *arena, sl_hull *hull) {
    const sl_curve_space *space = sweep->space;
    size_t stride = (size_t)space->stride;
    int leaves = (space->spans + SL_LEAF_SPANS - 1) / SL_LEAF_SPANS;
    double *x = SL_NEW(arena, double, sweep->order *stride);
    double *y = SL_NEW(arena, double, sweep->order *stride);
    sl_axes4 *points = SL_NEW(arena, sl_axes4, stride);
    *hull = (sl_hull){sweep,
                      x,
                      y,
                      leaves,
                      SL_NEW(arena, sl_hull_node, 2 * leaves - 1),
                      SL_NEW(arena, sl_hull_node *, leaves),
                      SL_NEW_ZEROED(arena, bool, space->spans),
                      SL_NEW(arena, float, space->spans *basis_size(space))};
    if (!x || !y || !points || !hull->nodes || !hull->leaf_nodes || !hull->has_basis ||
        !hull->basis) {
        return false;
    }
    lay_out(hull);
    for (int k = 0; k < sweep->order; k++, x += stride, y += stride) {
        project(sweep, k, sweep->axes[0], x);
        project(sweep, k, sweep->axes[1], y);
        measure(x, y, sl_curve_columns(space), (float *)points);
        fill_leaves(hull, k, points);
    }
    fill_branches(hull);
    return true;
}

/* A sample of the points is enough for what the area is used for. */
double sl_hull_area(const sl_hull *hull, double t) {
    const sl_sweep *sweep = hull->sweep;
    int spans = sweep->space->spans;
    double weights[SL_SWEEP_ORDER];
    sl_sweep_weights(sweep, t, weights);
    int step = 1 + spans / 64;
    double twice = 0;
    double x = 0;
    double y = 0;
    for (int j = 0; j < spans + step; j += step) {
        double next_x = 0;
        double next_y = 0;
        for (int k = 0; k < sweep->order; k++) {
            size_t at = (size_t)k * sweep->space->stride + SL_MIN(j, spans);
            next_x += weights[k] * hull->x[at];
            next_y += weights[k] * hull->y[at];
        }
        twice += x * next_y - y * next_x;
        x = next_x;
        y = next_y;
    }
    return twice / 2;
}
