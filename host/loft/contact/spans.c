#include "loft/contact/spans.h"

enum {
    SEGMENTS = 7 /* of a span, and then of the one that crosses and those beside it */
};

/* In units of about the diagonal: an end of a segment that is nearer to another only touches it. */
#define TOUCH 2e-9
/* Of a span. Polygons reach this far past a smooth knot, so a crossing at two knots is not lost. */
#define OVERLAP 0.02

/* The share of the span at which its polygon ends. */
static double last_share(const sl_flat_span *span, bool overlap) {
    const double *start = span->space->knots + span->space->degree + span->index;
    return overlap && start[2] > start[1] ? 1 + OVERLAP : 1;
}

/* Sets points[0..segments] to even steps from shares[0] to shares[1] of the span. */
static void trace(const sl_flat_span *span, const double shares[2], int segments, sl_xy *points) {
    const sl_curve_space *space = span->space;
    for (int k = 0; k <= segments; k++) {
        double basis[SL_MAX_ORDER];
        double v = sl_flat_span_parameter(span, shares[0] + (shares[1] - shares[0]) * k / segments);
        sl_basis(space->knots, space->degree, span->index, v, 0, basis);
        points[k] = (sl_xy){0, 0};
        for (int a = 0; a <= space->degree; a++) {
            points[k].x += basis[a] * span->controls[a].x;
            points[k].y += basis[a] * span->controls[a].y;
        }
    }
}

static bool are_opposite(double one, double other, double least) {
    return one * other < 0 && one * one > least && other * other > least;
}

/* Sets found[2] to two segments that cross. With `same`, p and q are one polygon. */
static bool polygons_cross(const sl_xy *p, const sl_xy *q, int segments, bool same, int found[2]) {
    for (int i = 0; i < segments; i++) {
        sl_xy edge = sl_xy_sub(p[i + 1], p[i]);
        double least = TOUCH * TOUCH * sl_xy_dot(edge, edge);
        int first = same ? i + 2 : 0;
        double side = first < segments ? sl_xy_cross(edge, sl_xy_sub(q[first], p[i])) : 0;
        for (int j = first; j < segments; j++) {
            double before = side;
            side = sl_xy_cross(edge, sl_xy_sub(q[j + 1], p[i]));
            if (!are_opposite(before, side, least)) {
                continue;
            }
            sl_xy other = sl_xy_sub(q[j + 1], q[j]);
            if (are_opposite(sl_xy_side(q[j], q[j + 1], p[i]), sl_xy_side(q[j], q[j + 1], p[i + 1]),
                             TOUCH * TOUCH * sl_xy_dot(other, other))) {
                found[0] = i;
                found[1] = j;
                return true;
            }
        }
    }
    return false;
}

/* Within one span the finer polygons would lie over each other, so a loop there is believed at
 * once. */
bool sl_flat_spans_cross(const sl_flat_span *a, const sl_flat_span *b, bool neighbours,
                         double v[2]) {
    const sl_flat_span *spans[2] = {a, b};
    double shares[2][2] = {{0, last_share(a, !neighbours)}, {0, last_share(b, !neighbours)}};
    for (int pass = 0; pass < (a == b ? 1 : 2); pass++) {
        sl_xy points[2][SEGMENTS + 1];
        int found[2];
        trace(a, shares[0], SEGMENTS, points[0]);
        trace(b, shares[1], SEGMENTS, points[1]);
        if (!polygons_cross(points[0], points[1], SEGMENTS, a == b, found)) {
            return false;
        }
        for (int side = 0; side < 2; side++) {
            double step = (shares[side][1] - shares[side][0]) / SEGMENTS;
            double middle = shares[side][0] + (found[side] + 0.5) * step;
            v[side] = sl_flat_span_parameter(spans[side], middle);
            shares[side][0] = SL_MAX(middle - 1.5 * step, shares[side][0]);
            shares[side][1] = SL_MIN(middle + 1.5 * step, shares[side][1]);
        }
    }
    return true;
}
