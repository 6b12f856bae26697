#include "loft/contact/passing.h"

#include "contour/plane.h"

enum {
    SURROUND_STEPS = 8 /* a span */
};

#define MARGIN 1e-3    /* of the shared heights: at their very ends the curves may touch */
#define AREA_SLACK 1.3 /* for the roughness of sl_hull_area() */

/* Counts where the curve crosses the line that runs from the point along the first axis. Spans
 * whose control points all lie to one side of that are passed over. */
bool sl_sweep_surrounds(const sl_sweep *sweep, double t, sl_vec point) {
    const sl_curve_space *space = sweep->space;
    const double *knots = space->knots + space->degree;
    sl_plane plane = {point, {sweep->axes[0], sweep->axes[1]}};
    bool inside = false;
    double weights[SL_SWEEP_ORDER];
    sl_sweep_blend(sweep, t, weights);
    unsigned above = 0;
    unsigned all = (2U << space->degree) - 1;
    for (int j = 0; j < sl_curve_columns(space); j++) {
        sl_xy control = sl_plane_project(&plane, sl_sweep_control(sweep, weights, j));
        above = (above << 1 | (control.y > 0)) & all;
        int span = j - space->degree;
        if (span < 0 || above == 0 || above == all || knots[span + 1] == knots[span]) {
            continue;
        }
        sl_xy from = sl_plane_project(&plane, sl_sweep_point(sweep, t, knots[span]));
        for (int k = 1; k <= SURROUND_STEPS; k++) {
            double v = knots[span] + (knots[span + 1] - knots[span]) * k / SURROUND_STEPS;
            sl_xy to = sl_plane_project(&plane, sl_sweep_point(sweep, t, v));
            if ((from.y > 0) != (to.y > 0) && (sl_xy_cross(from, to) > 0) == (to.y > 0)) {
                inside = !inside;
            }
            from = to;
        }
    }
    return inside;
}

/* Curves that coincide at some height have the same area there. */
static bool may_coincide(const sl_hull *const hulls[2]) {
    double least[2] = {INFINITY, INFINITY};
    double most[2] = {0, 0};
    for (int side = 0; side < 2; side++) {
        for (int k = 0; k <= 2; k++) {
            double area = fabs(sl_hull_area(hulls[side], k / 2.0));
            least[side] = SL_MIN(least[side], area);
            most[side] = SL_MAX(most[side], area);
        }
    }
    return least[0] < AREA_SLACK * most[1] && least[1] < AREA_SLACK * most[0];
}

/* The time of a sweep at instant k, where -1 and `count` are the ends of the shared heights. */
static double time_of(const sl_hull *const hulls[2], const sl_instants *instants, int side, int k) {
    if (k >= 0 && k < instants->count) {
        return instants->t[side][k];
    }
    double share = k < 0 ? MARGIN : 1 - MARGIN;
    return sl_sweep_time(hulls[side]->sweep,
                         instants->low + share * (instants->high - instants->low));
}

/* 1 if the second curve lies inside the first, -1 if it lies outside, and 0 if two of its points
 * disagree. */
static int side_at(const sl_hull *const hulls[2], const double t[2]) {
    const sl_sweep *outer = hulls[0]->sweep;
    const sl_sweep *inner = hulls[1]->sweep;
    return sl_sweep_surrounds(outer, t[0], sl_sweep_point(inner, t[1], 0.17)) +
           sl_sweep_surrounds(outer, t[0], sl_sweep_point(inner, t[1], 0.71)) - 1;
}

static void visit_all_spans(sl_contact *contact, sl_contact_visitor *visit, void *context) {
    int count = SL_MAX(contact->sweeps[0]->space->spans, contact->sweeps[1]->space->spans);
    for (int k = 0; k < count; k++) {
        for (int side = 0; side < 2; side++) {
            const sl_curve_space *space = contact->sweeps[side]->space;
            contact->spans[side] = SL_MIN(k, space->spans - 1);
            contact->v[side] = space->knots[space->degree + contact->spans[side]];
        }
        visit(context, contact);
    }
}

void sl_hulls_search_passing(const sl_hull *const hulls[2], const sl_instants *instants,
                             sl_contact_visitor *visit, void *context) {
    if (!may_coincide(hulls)) {
        return;
    }
    double before[2] = {0, 0};
    int last_side = 0;
    for (int k = -1; k <= instants->count; k++) {
        double t[2] = {time_of(hulls, instants, 0, k), time_of(hulls, instants, 1, k)};
        int side = side_at(hulls, t);
        if (side * last_side < 0) {
            sl_contact contact = {.sweeps = {hulls[0]->sweep, hulls[1]->sweep},
                                  .t = {(before[0] + t[0]) / 2, (before[1] + t[1]) / 2}};
            visit_all_spans(&contact, visit, context);
            return;
        }
        before[0] = t[0];
        before[1] = t[1];
        last_side = side;
    }
}
