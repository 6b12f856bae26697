#include "spline/curve.h"

#include <string.h>

#include "base/dispatch.h"
#include "kernels/bspline.h"
#include "kernels/lanes.h"

const sl_curve_space *sl_curve_space_make(sl_knots knots, int degree, bool periodic,
                                          sl_arena *arena) {
    sl_curve_space *space = SL_NEW(arena, sl_curve_space, 1);
    double *vector = SL_NEW(arena, double, knots.count + 2 * degree + 1);
    if (!knots.values || !space || !vector) {
        return NULL;
    }
    sl_knots_extend(knots, degree, periodic, vector);
    /* The kernels load a whole vector at the last control point. */
    int stride = (knots.count + degree + 2 * (SL_MOST_LANES - 1)) / SL_MOST_LANES * SL_MOST_LANES;
    *space = (sl_curve_space){degree, knots.count, stride, periodic, vector};
    return space;
}

void sl_curve_wrap(const sl_curve_space *space, double *curve) {
    for (int j = 0; space->periodic && j < space->degree; j++) {
        sl_curve_set(space, curve, space->spans + j, sl_curve_get(space, curve, j));
    }
}

double sl_curve_site(const sl_curve_space *space, int column) {
    double sum = 0;
    for (int k = 1; k <= space->degree; k++) {
        sum += space->knots[column + k];
    }
    return sum / space->degree;
}

/* Brings t into the domain, and returns its span, which is not empty. It may be about `near`. */
SL_INLINE int locate(const sl_curve_space *space, double *t, int near) {
    const double *starts = space->knots + space->degree;
    if (space->periodic && !(*t >= starts[0] && *t < starts[0] + 1)) {
        *t -= floor(*t - starts[0]);
    }
    if (near + 3 <= space->spans && starts[near] <= *t && *t < starts[near + 3]) {
        return near + (starts[near + 1] <= *t) + (starts[near + 2] <= *t);
    }
    int span = sl_bisect(starts, space->spans, *t);
    while (starts[span + 1] == starts[span]) {
        span++; /* t is a rounding short of a corner at the start of the domain */
    }
    return span;
}

/* Unlike those of sl_basis(), these divisions do not wait for each other. `slopes` may be NULL. */
SL_INLINE void find_basis(const double *start, int degree, double t, double *values,
                          double *slopes) {
    values[0] = 1;
    for (int k = 1; k <= degree; k++) {
        double carried = 0;
        double last_slope = 0;
        for (int i = 0; i < k; i++) {
            double low = start[i + 1 - k];
            double share = values[i] * (1 / (start[i + 1] - low));
            values[i] = carried + share * (start[i + 1] - t);
            carried = share * (t - low);
            if (slopes && k == degree) {
                slopes[i] = last_slope - degree * share;
                slopes[i + 1] = last_slope = degree * share;
            }
        }
        values[k] = carried;
    }
}

SL_INLINE sl_vec blend(const sl_curve_space *space, const double *curve, int degree,
                       const double *weights) {
    sl_vec sum = {0, 0, 0};
    for (int a = 0; a <= degree; a++) {
        sum = sl_vec_step(sum, sl_curve_get(space, curve, a), weights[a]);
    }
    return sum;
}

sl_vec sl_curve_at(const sl_curve_space *space, const double *curve, double t, int order) {
    int span = 0;
    if (order == 0) {
        return sl_curve_walk(space, curve, t, &span);
    }
    double basis[SL_MAX_ORDER];
    span = locate(space, &t, span);
    sl_basis(space->knots, space->degree, span, t, order, basis);
    return blend(space, curve + span, space->degree, basis);
}

/* Here and below, a cubic is worth unrolling. */
sl_vec sl_curve_walk(const sl_curve_space *space, const double *curve, double t, int *span) {
    *span = locate(space, &t, *span);
    const double *start = space->knots + space->degree + *span;
    double basis[SL_MAX_ORDER];
    if (space->degree == 3) {
        find_basis(start, 3, t, basis, NULL);
        return blend(space, curve + *span, 3, basis);
    }
    find_basis(start, space->degree, t, basis, NULL);
    return blend(space, curve + *span, space->degree, basis);
}

void sl_curve_basis(const sl_curve_space *space, double t, int *span, double *values,
                    double *slopes) {
    *span = locate(space, &t, *span);
    const double *start = space->knots + space->degree + *span;
    if (space->degree == 3) {
        find_basis(start, 3, t, values, slopes);
    } else {
        find_basis(start, space->degree, t, values, slopes);
    }
}

void sl_blossom(const double *start, int degree, const double *arguments, double shift,
                double *weights) {
    weights[0] = 1;
    for (int k = 1; k <= degree; k++) {
        double x = arguments[k - 1] + shift;
        double carried = 0;
        for (int i = 0; i < k; i++) {
            double low = start[i + 1 - k];
            double rising = weights[i] * ((x - low) / (start[i + 1] - low));
            weights[i] = carried + (weights[i] - rising);
            carried = rising;
        }
        weights[k] = carried;
    }
}

static void refine_column(const sl_curve_space *from, const double *const *curves,
                          const sl_curve_space *to, double *const *refined, int count, int j) {
    int degree = from->degree;
    const double *starts = from->knots + degree;
    double shift = to->knots[j] < starts[0] ? 1 : 0;
    if (to->knots[j] + shift < starts[0]) {
        shift = 2;
    }
    int span = sl_bisect(starts, from->spans, to->knots[j] + shift);
    double weights[SL_MAX_ORDER];
    sl_blossom(starts + span, degree, to->knots + j + 1, shift, weights);
    for (int i = 0; i < count; i++) {
        sl_curve_set(to, refined[i], j, blend(from, curves[i] + span, degree, weights));
    }
}

/* How many control points from `old` and from `j` on have the same knots, and so are the same. */
static int count_unchanged(const sl_curve_space *from, int old, const sl_curve_space *to, int j) {
    int most = SL_MIN(sl_curve_columns(from) - old, sl_curve_distinct(to) - j) + from->degree - 1;
    int same = 0;
    while (same < most && from->knots[old + 1 + same] == to->knots[j + 1 + same]) {
        same++;
    }
    return SL_MAX(same - from->degree + 1, 0);
}

void sl_curves_refine(const sl_curve_space *from, const double *const *curves,
                      const sl_curve_space *to, double *const *refined, int count) {
    for (int j = 0, old = 0; j < sl_curve_distinct(to);) {
        while (old < sl_curve_columns(from) && from->knots[old + 1] < to->knots[j + 1]) {
            old++;
        }
        int run = count_unchanged(from, old, to, j);
        if (run == 0) {
            refine_column(from, curves, to, refined, count, j++);
            continue;
        }
        for (int i = 0; i < count; i++) {
            for (size_t c = 0; c < 3; c++) {
                memcpy(refined[i] + c * to->stride + j, curves[i] + c * from->stride + old,
                       sizeof(double) * run);
            }
        }
        j += run;
        old += run;
    }
    for (int i = 0; i < count; i++) {
        sl_curve_wrap(to, refined[i]);
    }
}

SL_DISPATCHED void sl_curve_add(double *restrict curve, double factor, const double *restrict other,
                                size_t length) {
    for (size_t j = 0; factor != 0 && j < length; j++) {
        curve[j] += factor * other[j];
    }
}

/* sum = start + the terms, for a constant number of those. `start` may be NULL. */
SL_INLINE void add_terms(double *sum, const double *start, const double *factors,
                         const double *const *terms, int count, size_t length) {
    for (size_t j = 0; j < length; j += 4) {
        sl_quad total = start ? SL_QUAD_LOAD(start + j) : SL_QUAD_ZERO;
        for (int k = 0; k < count; k++) {
            total += factors[k] * SL_QUAD_LOAD(terms[k] + j);
        }
        SL_QUAD_STORE(total, sum + j);
    }
}

SL_DISPATCHED void sl_curve_combine(double *sum, const double *factors, const double *curves,
                                    int count, size_t length) {
    const double *start = NULL;
    for (int next = 0; !start || next < count; start = sum) {
        double weights[3] = {0, 0, 0};
        const double *terms[3] = {curves, curves, curves};
        int taken = 0;
        for (; next < count && (taken < 3 || factors[next] == 0); next++) {
            if (factors[next] != 0) {
                weights[taken] = factors[next];
                terms[taken++] = curves + next * length;
            }
        }
        if (taken == 3) {
            add_terms(sum, start, weights, terms, 3, length);
        } else if (taken == 2) {
            add_terms(sum, start, weights, terms, 2, length);
        } else {
            add_terms(sum, start, weights, terms, 1, length);
        }
    }
}

SL_DISPATCHED void sl_curve_scale(double *curve, double factor, size_t length) {
    for (size_t j = 0; factor != 1 && j < length; j++) {
        curve[j] *= factor;
    }
}
