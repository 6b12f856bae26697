#include "loft/contact/leaves.h"

#include "loft/contact/spans.h"

enum {
    LOOP_STEPS = 8
};

/* The steps between an end of the shared heights and the nearest instant. Rows are valid, but may
 * touch, so the instants keep away from them. */
static double margin(const sl_sweep *a, const sl_sweep *b, int end) {
    double beyond = end ? a->box.high.z - b->box.high.z : b->box.low.z - a->box.low.z;
    bool made = (beyond <= 0 && a->made[end]) || (beyond >= 0 && b->made[end]);
    return made ? 0.01 : 0.5;
}

void sl_instants_choose(const sl_sweep *a, const sl_sweep *b, int count, sl_instants *instants) {
    double low = SL_MAX(a->box.low.z, b->box.low.z);
    double high = SL_MIN(a->box.high.z, b->box.high.z);
    instants->low = low;
    instants->high = high;
    instants->count = a->order == 1 && b->order == 1 ? 1 : count;
    double before = margin(a, b, 0);
    double steps = before + count - 1 + margin(a, b, 1);
    for (int k = 0; k < SL_MAX(instants->count, SL_SCREEN_INSTANTS); k++) {
        double share = instants->count > 1 ? (k + before) / steps : 0.5;
        for (int side = 0; side < 2; side++) {
            const sl_sweep *sweep = side ? b : a;
            double t = a == b ? share : sl_sweep_time(sweep, low + share * (high - low));
            double weights[SL_SWEEP_ORDER];
            sl_sweep_weights(sweep, t, weights);
            instants->t[side][k] = t;
            for (int n = 0; n < sweep->order; n++) {
                instants->weights[side][k / SL_SCREEN_INSTANTS].values[n][k % SL_SCREEN_INSTANTS] =
                    (float)weights[n];
            }
        }
    }
}

static void place(const sl_hull *hull, double t, sl_flat_span *span) {
    double weights[SL_SWEEP_ORDER];
    sl_sweep_weights(hull->sweep, t, weights);
    for (int a = 0; a <= span->space->degree; a++) {
        span->controls[a] = (sl_xy){0, 0};
        for (int k = 0; k < hull->sweep->order; k++) {
            size_t at = (size_t)k * span->space->stride + span->index + a;
            span->controls[a].x += weights[k] * hull->x[at];
            span->controls[a].y += weights[k] * hull->y[at];
        }
    }
}

/* Whether the shorter way from one place of a self-crossing to the other is a speck of a loop. */
static bool is_negligible(const sl_sweep *sweep, const sl_contact *contact) {
    double way = contact->v[1] - contact->v[0];
    way -= rint(way);
    sl_plane plane = {sl_sweep_point(sweep, contact->t[0], contact->v[0]),
                      {sweep->axes[0], sweep->axes[1]}};
    sl_xy last = {0, 0};
    double area = 0;
    for (int k = 1; k < LOOP_STEPS; k++) {
        double v = sl_wrap(contact->v[0] + way * k / LOOP_STEPS);
        sl_xy point = sl_plane_project(&plane, sl_sweep_point(sweep, contact->t[0], v));
        area += fabs(sl_xy_cross(last, point)) / 2;
        last = point;
        if (!(sl_xy_distance(point, (sl_xy){0, 0}) < LOOP_STEPS * sweep->least_loop)) {
            return false;
        }
    }
    return area < sweep->least_loop * sweep->least_loop;
}

/* Whether the flat curve's crossing of itself is one in space, and large enough to count. */
static bool is_real(const sl_sweep *sweep, const sl_contact *contact) {
    if (sweep->least_loop > 0 && is_negligible(sweep, contact)) {
        return false;
    }
    if (!isfinite(sweep->depth)) {
        return true;
    }
    sl_vec apart = sl_vec_sub(sl_sweep_point(sweep, contact->t[0], contact->v[0]),
                              sl_sweep_point(sweep, contact->t[1], contact->v[1]));
    return fabs(sl_vec_dot(apart, sweep->axes[2])) <= sweep->depth;
}

/* Whether no span of any width lies between two of one curve, one way round or the other. */
static bool are_neighbours(const sl_flat_span *a, const sl_flat_span *b) {
    const sl_flat_span *first = a->index < b->index ? a : b;
    const sl_flat_span *second = a->index < b->index ? b : a;
    return sl_flat_span_parameter(second, 0) - sl_flat_span_parameter(first, 1) <= SL_TICK ||
           sl_flat_span_parameter(second, 1) - sl_flat_span_parameter(first, 0) >= 1 - SL_TICK;
}

/* Sets the contact's v if its spans cross at its t. */
static bool confirm(const sl_hull *const hulls[2], sl_contact *contact) {
    sl_flat_span spans[2];
    for (int side = 0; side < 2; side++) {
        spans[side] =
            (sl_flat_span){.space = hulls[side]->sweep->space, .index = contact->spans[side]};
        place(hulls[side], contact->t[side], &spans[side]);
    }
    if (hulls[0] != hulls[1]) {
        return sl_flat_spans_cross(&spans[0], &spans[1], false, contact->v);
    }
    const sl_flat_span *second = &spans[spans[0].index != spans[1].index];
    return sl_flat_spans_cross(&spans[0], second, are_neighbours(&spans[0], second), contact->v) &&
           is_real(hulls[0]->sweep, contact);
}

/* Confirms the suspect instants from `first` on in turn, `way` being 1 or -1, until one holds. */
static bool confirm_first(const sl_hull *const hulls[2], const sl_instants *instants, int first,
                          unsigned suspects, int way, sl_contact *contact) {
    for (int n = 0; n < SL_SCREEN_INSTANTS; n++) {
        int k = way > 0 ? n : SL_SCREEN_INSTANTS - 1 - n;
        if (suspects >> k & 1 && first + k < instants->count) {
            contact->t[0] = instants->t[0][first + k];
            contact->t[1] = instants->t[1][first + k];
            if (confirm(hulls, contact)) {
                return true;
            }
        }
    }
    return false;
}

/* An end that is drawn out must stop short of its first crossing, whichever way it runs. So for it
 * both the earliest and the latest instant of each batch are confirmed. */
void sl_leaves_search(sl_screen *screen, const sl_hull *const hulls[2], const int leaves[2],
                      const sl_instants *instants, sl_contact_visitor *visit, void *context) {
    bool connected = hulls[0] == hulls[1] &&
                     (leaves[1] == leaves[0] || leaves[1] == (leaves[0] + 1) % hulls[0]->leaves);
    bool both_ways = instants->count > 1 && (hulls[0]->sweep->known || hulls[1]->sweep->known);
    for (int first = 0; first < instants->count; first += SL_SCREEN_INSTANTS) {
        unsigned suspects[SL_LEAF_SPANS][SL_LEAF_SPANS];
        const sl_screen_weights *weights[2] = {&instants->weights[0][first / SL_SCREEN_INSTANTS],
                                               &instants->weights[1][first / SL_SCREEN_INSTANTS]};
        if (!sl_screen_leaves(screen, hulls, leaves, connected, weights, suspects)) {
            continue;
        }
        for (int pair = 0; pair < SL_LEAF_SPANS * SL_LEAF_SPANS; pair++) {
            int i = pair / SL_LEAF_SPANS;
            int j = pair % SL_LEAF_SPANS;
            sl_contact contact = {
                .sweeps = {hulls[0]->sweep, hulls[1]->sweep},
                .spans = {leaves[0] * SL_LEAF_SPANS + i, leaves[1] * SL_LEAF_SPANS + j}};
            for (int way = 1; suspects[i][j] && way >= (both_ways ? -1 : 1); way -= 2) {
                if (confirm_first(hulls, instants, first, suspects[i][j], way, &contact)) {
                    visit(context, &contact);
                }
            }
        }
    }
}
