#include "loft/wall/stretch.h"

#include <string.h>

#include "base/limits.h"
#include "kernels/bspline.h"

/* A row of the banded system, which elimination leaves with nothing before its diagonal. */
typedef struct {
    int first;
    double entries[SL_MAX_DEGREE_U + 1];
} equation;

/* The conditions in order: a point, its tangent if `leading`, ..., a tangent if `trailing`, a
 * point. */
typedef struct {
    const sl_rib *ribs;
    int count;
    bool leading, trailing;
} conditions;

static bool is_tangent(const conditions *c, int k) {
    return (c->leading && k == 1) || (c->trailing && k == c->count - 2);
}

static const sl_rib *rib_of(const conditions *c, int k) {
    return &c->ribs[k - (c->leading && k > 0) - (c->trailing && k == c->count - 1)];
}

/* Knots are at the ribs for an odd degree and between them for an even one, less those nearest to
 * a free end ("not a knot"). */
static void place_knots(const conditions *c, const sl_stretch *stretch) {
    int degree = stretch->degree;
    for (int k = 0; k <= degree; k++) {
        stretch->knots[k] = rib_of(c, 0)->u;
        stretch->knots[c->count + k] = rib_of(c, c->count - 1)->u;
    }
    for (int k = 0; k + degree + 1 < c->count; k++) {
        stretch->knots[degree + 1 + k] =
            (rib_of(c, k + (degree + 1) / 2)->u + rib_of(c, k + degree / 2 + 1)->u) / 2;
    }
}

/* The matrix is totally positive but for the scale of the tangents' rows, so it needs no pivoting.
 */
static void eliminate(const conditions *c, const sl_stretch *stretch, size_t length,
                      equation *equations) {
    int degree = stretch->degree;
    for (int k = 0; k < c->count; k++) {
        const sl_rib *rib = rib_of(c, k);
        equation *e = &equations[k];
        e->first = sl_span(stretch->knots, stretch->rows, degree, rib->u);
        sl_basis(stretch->knots, degree, e->first, rib->u, is_tangent(c, k), e->entries);
        double *row = stretch->net + k * length;
        memcpy(row, is_tangent(c, k) ? rib->tangent : rib->curve, length * sizeof *row);
        for (int pivot = e->first; pivot < k; pivot++) {
            const equation *p = &equations[pivot];
            double factor = e->entries[pivot - e->first] / p->entries[pivot - p->first];
            for (int column = pivot + 1; column <= p->first + degree; column++) {
                e->entries[column - e->first] -= factor * p->entries[column - p->first];
            }
            sl_curve_add(row, -factor, stretch->net + pivot * length, length);
        }
    }
}

static void substitute(const sl_stretch *stretch, size_t length, const equation *equations) {
    for (int k = stretch->rows - 1; k >= 0; k--) {
        const equation *e = &equations[k];
        double *row = stretch->net + k * length;
        for (int column = k + 1; column <= e->first + stretch->degree; column++) {
            sl_curve_add(row, -e->entries[column - e->first], stretch->net + column * length,
                         length);
        }
        sl_curve_scale(row, 1 / e->entries[k - e->first], length);
    }
}

sl_stretch *sl_stretch_loft(const sl_rib *ribs, int count, int degree, size_t length,
                            sl_arena *arena) {
    conditions c = {ribs, count, degree > 1 && ribs->tangent,
                    degree > 1 && ribs[count - 1].tangent};
    c.count += c.leading + c.trailing;
    degree = SL_MIN(degree, c.count - 1);
    sl_stretch *stretch = SL_NEW(arena, sl_stretch, 1);
    double *knots = SL_NEW(arena, double, c.count + degree + 1);
    double *net = SL_NEW(arena, double, c.count *length);
    sl_arena_mark mark = sl_arena_here(arena);
    equation *equations = SL_NEW(arena, equation, c.count);
    if (!stretch || !knots || !net || !equations) {
        return NULL;
    }
    *stretch = (sl_stretch){degree, c.count, knots, net};
    place_knots(&c, stretch);
    eliminate(&c, stretch, length, equations);
    substitute(stretch, length, equations);
    sl_arena_rewind(arena, mark);
    return stretch;
}

static void add_section(const sl_stretch *stretch, double u, double factor, size_t length,
                        double *curve) {
    double basis[SL_MAX_ORDER];
    int span = sl_span(stretch->knots, stretch->rows, stretch->degree, u);
    sl_basis(stretch->knots, stretch->degree, span, u, 0, basis);
    for (int a = 0; a <= stretch->degree; a++) {
        sl_curve_add(curve, factor * basis[a], stretch->net + (span + a) * length, length);
    }
}

void sl_stretch_section(const sl_stretch *stretch, double u, int order, size_t length,
                        double *curve) {
    double basis[SL_MAX_ORDER];
    int span = sl_span(stretch->knots, stretch->rows, stretch->degree, u);
    sl_basis(stretch->knots, stretch->degree, span, u, order, basis);
    sl_curve_combine(curve, basis, stretch->net + span * length, stretch->degree + 1, length);
}

void sl_stretch_tangent(const sl_stretch *stretch, double u, double to, size_t length,
                        double *tangent) {
    static const double thirds[4] = {-5.5, 9, -4.5, 1};
    if (stretch->degree == 3 || (stretch->degree < 3 && stretch->rows <= 3)) {
        sl_stretch_section(stretch, u, 1, length, tangent);
        return;
    }
    memset(tangent, 0, length * sizeof *tangent);
    for (int k = 0; k < 4; k++) {
        add_section(stretch, u + (to - u) * k / 3, thirds[k] / (to - u), length, tangent);
    }
}

double sl_stretch_piece_end(const sl_stretch *stretch, double u, double limit) {
    int span = sl_span(stretch->knots, stretch->rows, stretch->degree, u);
    return SL_MIN(stretch->knots[span + stretch->degree + 1], limit);
}
