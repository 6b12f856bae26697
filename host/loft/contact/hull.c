#include "loft/contact/hull.h"

#include "base/dispatch.h"
#include "kernels/octet.h"

/* One coordinate of a Bezier curve. */
static void project(const sl_sweep *sweep, int bezier, sl_vec axis, double *values) {
    double factors[3 * SL_SWEEP_ORDER];
    for (int a = 0; a < sweep->order; a++) {
        sl_vec_store(sl_vec_scale(axis, sweep->weights[bezier][a]), factors + 3 * a);
    }
    sl_curve_combine(values, factors, sweep->curves, 3 * sweep->order,
                     (size_t)sweep->space->stride);
}

/* Sets points[count][2] to two curves on the four axes. The second is `apart` numbers after the
 * first. Rounding keeps the order of numbers, so what these floats prove holds for the doubles. */
SL_DISPATCHED static void measure(const double *restrict x, const double *restrict y, size_t apart,
                                  int count, float *restrict points) {
    for (int j = 0; j < count; j++) {
        for (int k = 0; k < 2; k++) {
            size_t at = k * apart + j;
            points[8 * j + 4 * k] = (float)x[at];
            points[8 * j + 4 * k + 1] = (float)y[at];
            points[8 * j + 4 * k + 2] = (float)(x[at] + y[at]);
            points[8 * j + 4 * k + 3] = (float)(x[at] - y[at]);
        }
    }
}

/* Where something holds for both curves. */
SL_INLINE sl_flags4 for_both(sl_octet_flags flags) {
    return (sl_flags4){flags[0], flags[1], flags[2], flags[3]} &
           (sl_flags4){flags[4], flags[5], flags[6], flags[7]};
}

SL_INLINE void fill_leaf(sl_hull_node *node, int bezier, const sl_octet *points, int count) {
    sl_octet low = points[0];
    sl_octet high = low;
    sl_octet_flags rising = ~(sl_octet_flags){0};
    sl_octet_flags falling = rising;
    for (int j = 1; j < count; j++) {
        rising &= points[j] >= points[j - 1];
        falling &= points[j] <= points[j - 1];
        low = sl_octet_min(points[j], low);
        high = sl_octet_max(points[j], high);
    }
    node->rising = bezier ? node->rising & for_both(rising) : for_both(rising);
    node->falling = bezier ? node->falling & for_both(falling) : for_both(falling);
    SL_OCTET_STORE(low, &node->low[bezier]);
    SL_OCTET_STORE(high, &node->high[bezier]);
}

/* For two Bezier curves. A whole leaf of a cubic is worth unrolling. */
SL_DISPATCHED static void fill_leaves(const sl_hull *hull, int bezier, const sl_octet *points) {
    int spans = hull->sweep->space->spans;
    int degree = hull->sweep->space->degree;
    for (int leaf = 0, first = 0; first < spans; leaf++, first += SL_LEAF_SPANS) {
        int count = SL_MIN(SL_LEAF_SPANS, spans - first) + degree;
        if (count == SL_LEAF_SPANS + 3) {
            fill_leaf(hull->leaf_nodes[leaf], bezier, points + first, SL_LEAF_SPANS + 3);
        } else {
            fill_leaf(hull->leaf_nodes[leaf], bezier, points + first, count);
        }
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

SL_DISPATCHED static void fill_branches(const sl_hull *hull) {
    int order = hull->sweep->order;
    for (int n = 2 * hull->leaves - 2; n >= 0; n--) {
        sl_hull_node *node = &hull->nodes[n];
        if (node->first == node->last) {
            continue;
        }
        const sl_hull_node *a = node + 1;
        const sl_hull_node *b = sl_hull_second_child(node);
        node->rising = a->rising & b->rising;
        node->falling = a->falling & b->falling;
        for (int k = 0; k < order; k += 2) {
            SL_OCTET_STORE(sl_octet_min(SL_OCTET_LOAD(&a->low[k]), SL_OCTET_LOAD(&b->low[k])),
                           &node->low[k]);
            SL_OCTET_STORE(sl_octet_max(SL_OCTET_LOAD(&a->high[k]), SL_OCTET_LOAD(&b->high[k])),
                           &node->high[k]);
        }
    }
}

bool sl_hull_build(const sl_sweep *sweep, sl_arena *arena, sl_hull *hull) {
    const sl_curve_space *space = sweep->space;
    size_t stride = (size_t)space->stride;
    int leaves = (space->spans + SL_LEAF_SPANS - 1) / SL_LEAF_SPANS;
    double *x = SL_NEW(arena, double, stride * sweep->order);
    double *y = SL_NEW(arena, double, stride * sweep->order);
    sl_octet *points = SL_NEW(arena, sl_octet, stride);
    *hull = (sl_hull){.sweep = sweep,
                      .x = x,
                      .y = y,
                      .leaves = leaves,
                      .nodes = SL_NEW(arena, sl_hull_node, 2 * leaves - 1),
                      .leaf_nodes = SL_NEW(arena, sl_hull_node *, leaves)};
    if (!x || !y || !points || !hull->nodes || !hull->leaf_nodes) {
        return false;
    }
    lay_out(hull);
    for (int k = 0; k < sweep->order; k++) {
        project(sweep, k, sweep->axes[0], x + k * stride);
        project(sweep, k, sweep->axes[1], y + k * stride);
    }
    for (int k = 0; k < sweep->order; k += 2) {
        size_t apart = k + 1 < sweep->order ? stride : 0; /* a last curve pairs with itself */
        measure(x + k * stride, y + k * stride, apart, sl_curve_columns(space), (float *)points);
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
