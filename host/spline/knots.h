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

/* The knot inside `window` that is nearest its anchor, not wrapped; else the anchor. With
 * `nearest_only`, as in Piegl and Tiller's method, a nearer one outside rules it out. `cursor`
 * starts at -1 and is kept between the windows of a row. */
double sl_knots_choose(sl_knots knots, sl_window window, bool nearest_only, int *cursor);

/* Those of a row's windows that hold no knot, moved to the front of their array. */
sl_windows sl_knots_unserved(sl_knots knots, sl_windows windows);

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
