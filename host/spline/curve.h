/* Curves around a contour, on the host. */
#ifndef SL_SPLINE_CURVE_H
#define SL_SPLINE_CURVE_H

#include "spline/knots.h"

/* A curve in this space is [3, stride], as the kernels keep it: x, y and z of its spans + degree
 * control points, then at least one spare column. A periodic curve repeats its first `degree`
 * control points, and its domain starts at its first knot. Any other is clamped on [0, 1]. */
typedef struct {
    int degree, spans, stride;
    bool periodic;
    const double *knots; /* [spans + 2 degree + 1] */
} sl_curve_space;

/* NULL if memory runs out. */
const sl_curve_space *sl_curve_space_make(sl_knots knots, int degree, bool periodic,
                                          sl_arena *arena);

/* The knots that the space was made from. */
static inline sl_knots sl_curve_space_knots(const sl_curve_space *space) {
    return (sl_knots){space->spans, space->knots + space->degree};
}

static inline int sl_curve_columns(const sl_curve_space *space) {
    return space->spans + space->degree;
}

/* The control points that are not repeats. */
static inline int sl_curve_distinct(const sl_curve_space *space) {
    return space->periodic ? space->spans : sl_curve_columns(space);
}

/* The numbers in a curve. */
static inline size_t sl_curve_length(const sl_curve_space *space) {
    return 3 * (size_t)space->stride;
}

static inline sl_vec sl_curve_get(const sl_curve_space *space, const double *curve, int column) {
    curve += column;
    return (sl_vec){curve[0], curve[space->stride], curve[2 * (size_t)space->stride]};
}

static inline void sl_curve_set(const sl_curve_space *space, double *curve, int column,
                                sl_vec point) {
    curve += column;
    curve[0] = point.x;
    curve[space->stride] = point.y;
    curve[2 * (size_t)space->stride] = point.z;
}

/* The column that is `step` on from a distinct one: round a periodic curve, or up to an end. */
static inline int sl_curve_step(const sl_curve_space *space, int column, int step) {
    int count = sl_curve_distinct(space);
    column += step;
    if (column >= 0 && column < count) {
        return column;
    }
    if (space->periodic) {
        return (column % count + count) % count;
    }
    return column < 0 ? 0 : count - 1;
}

/* Copies the first control points of a periodic curve to their repeats. */
void sl_curve_wrap(const sl_curve_space *space, double *curve);

/* The parameter on which a control point acts most: its Greville abscissa. */
double sl_curve_site(const sl_curve_space *space, int column);

/* The derivative of order `order` at t, which on a periodic curve may be in any period. */
sl_vec sl_curve_at(const sl_curve_space *space, const double *curve, double t, int order);

/* The point at t. `span` starts as any span, and is set to that of t: it is quickest if t has risen
 * a little since. */
sl_vec sl_curve_walk(const sl_curve_space *space, const double *curve, double t, int *span);

/* Sets the span likewise, and the degree + 1 basis functions on it, with their derivatives. */
void sl_curve_basis(const sl_curve_space *space, double t, int *span, double *values,
                    double *slopes);

/* Sets weights[0..degree] to the blossoms of the basis functions of the span from start[0] to
 * start[1], at arguments[0..degree) + shift. */
void sl_blossom(const double *start, int degree, const double *arguments, double shift,
                double *weights);

/* Writes `count` curves of `from` in `to`, by the Oslo algorithm. `to` has every knot of `from`, at
 * least as often, and is periodic if that is. */
void sl_curves_refine(const sl_curve_space *from, const double *const *curves,
                      const sl_curve_space *to, double *const *refined, int count);

/* curve += factor other */
void sl_curve_add(double *curve, double factor, const double *other, size_t length);

/* sum = the `count` curves that lie one after another, each times its factor. `length` is a
 * multiple of 4, as strides are. A factor of 0 costs nothing. */
void sl_curve_combine(double *sum, const double *factors, const double *curves, int count,
                      size_t length);

void sl_curve_scale(double *curve, double factor, size_t length);

#endif
