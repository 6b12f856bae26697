/* Sets of knots around a contour. */
#ifndef SL_SPLINE_KNOTS_H
#define SL_SPLINE_KNOTS_H

#include "base/arena.h"
#include "spline/windows.h"

/* Rising values in [0, 1), each the start of a span. `values` is NULL if memory ran out. */
typedef struct {
    int count;
    const double *values;
} sl_knots;

/* How far the shifting method moves parameters that start at 0 (Eq. 15). */
static inline double sl_shift_for_even_degree(const double *t, int count) {
    return sl_snap((1 - t[count - 1]) / 2);
}

/* The knot inside `window` that is nearest its anchor, not wrapped; false if there is none. With
 * `nearest_only`, as in Piegl and Tiller's method, a nearer one outside rules it out. `cursor`
 * starts at -1 and is kept between the windows of a row. */
static inline bool sl_knots_find(sl_knots knots, sl_window window, bool nearest_only, int *cursor,
                                 double *knot) {
    if (knots.count == 0) {
        return false;
    }
    int at = *cursor;
    while (at > -knots.count && sl_cyclic(knots.values, knots.count, at) > window.anchor) {
        at--;
    }
    while (sl_cyclic(knots.values, knots.count, at + 1) <= window.anchor) {
        at++;
    }
    *cursor = at;
    double below = sl_cyclic(knots.values, knots.count, at);
    double above = sl_cyclic(knots.values, knots.count, at + 1);
    bool below_fits = below >= window.low && below <= window.high;
    bool above_fits = above <= window.high;
    bool below_nearer = window.anchor - below <= above - window.anchor;
    bool take_below = nearest_only || below_fits == above_fits ? below_nearer : below_fits;
    *knot = take_below ? below : above;
    return take_below ? below_fits : above_fits;
}

/* A set from `values`, which rise through less than a period and are wrapped in place. */
sl_knots sl_knots_from_cycle(double *values, int count);

/* Writes the union to `values`, which has room for both and overlaps neither. */
sl_knots sl_knots_merge(sl_knots a, sl_knots b, double *values);
sl_knots sl_knots_union(sl_knots a, sl_knots b, sl_arena *arena);

/* Halves the widest spans until there are `count` knots. There must be one already. */
sl_knots sl_knots_pad(sl_knots knots, int count, sl_arena *arena);

/* The full vector [count + 2 degree + 1]: cyclic (Eq. 4), for more than `degree` knots; or clamped
 * on [0, 1], for knots that start at 0. */
void sl_knots_extend(sl_knots knots, int degree, bool periodic, double *vector);

#endif
