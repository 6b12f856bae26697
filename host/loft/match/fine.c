#include "loft/match/fine.h"

#include "base/error.h"
#include "loft/match/path.h"
#include "loft/match/pins.h"
#include "loft/match/pose.h"
#include "loft/match/speed.h"
#include "spline/taut.h"

enum {
    LEAST_POINTS = 16 /* with fewer, a polygon's turns say more about its sampling than its shape */
};

/* No stretch of a row is left with less than this share of its length's worth of parameter. */
#define LEAST_SHARE 1e-3
#define LEAST_SPEED 1e-6 /* and with this, however many rows have squeezed it */

/* The samples of the row, from `start`, and the places on the row before that they belong to. */
typedef struct {
    double start, step; /* the step is a length */
    int count;
    double *places; /* [count + 1] */
    float *slips;   /* [count]: how far each may slip, in steps */
} fine_match;

static bool is_coarse(const sl_row *row) {
    return row->count < LEAST_POINTS && !sl_row_has_mark(row, SL_MARK_SHARP);
}

/* How far the edges of a row may lie inside the curve through its points. */
static double coarseness(const sl_row *row) {
    if (sl_row_has_mark(row, SL_MARK_SHARP)) {
        return 0;
    }
    return SL_PI / 4 * row->perimeter / ((double)row->count * row->count);
}

static sl_code find_partners(const sl_row_pair *p, fine_match *match) {
    const sl_row *before = p->flats[0].row;
    sl_pose pose;
    sl_trace posed;
    SL_TRY(sl_pose_choose(&p->coarse[0], &p->coarse[1], p->offset,
                          SL_MAX(coarseness(before), coarseness(p->row)), p->arena, &pose, &posed));
    double lengths[2] = {before->perimeter,
                         p->row->perimeter * sqrt(sl_xy_dot(pose.turn, pose.turn))};
    double step = sl_row_pair_step(p, lengths[1]);
    int counts[2];
    sl_path_counts(lengths, step, counts);
    bool even = is_coarse(before) && is_coarse(p->row);
    double starts[2] = {0, 0};
    if (even) {
        starts[1] = sl_traces_phase(&p->coarse[0], &posed);
    } else {
        sl_traces_anchor(&p->coarse[0], &posed, starts);
    }
    *match =
        (fine_match){starts[1], lengths[1] / counts[1], counts[1],
                     SL_NEW(p->arena, double, counts[1] + 1), SL_NEW(p->arena, float, counts[1])};
    sl_trace a;
    sl_trace b;
    if (!match->places || !match->slips ||
        !sl_trace_make(&p->flats[0], SL_POSE_NONE, starts[0], counts[0], p->arena, &a) ||
        !sl_trace_make(&p->flats[1], pose, starts[1], counts[1], p->arena, &b)) {
        return SL_ERROR_MEMORY;
    }
    sl_row_pair_slips(p, &b, match->step, match->slips);
    SL_TRY(even ? SL_OK : sl_path_find(&a, &b, lengths[0] / counts[0], p->arena, match->places));
    for (int k = 0; k <= match->count; k++) {
        double share = (double)k / match->count;
        double matched = even ? share : match->places[k] / counts[0];
        match->places[k] = starts[0] + matched + LEAST_SHARE * (share - matched);
    }
    return SL_OK;
}

/* The place on the row before that a place on the row belongs to. */
static double partner_of(const fine_match *match, double place) {
    double laps = sl_laps(place - match->start);
    double at = (place - match->start - laps) * match->count;
    int k = SL_MIN((int)at, match->count - 1);
    return laps + match->places[k] + (at - k) * (match->places[k + 1] - match->places[k]);
}

/* Half of the slip is along each row, which frees both a bay that opens and one that closes. */
static void place_gates(const sl_row_pair *p, const fine_match *match, const sl_pins *pins,
                        sl_gate *gates) {
    const sl_flat_row *before = &p->flats[0];
    int cursors[2] = {0, 0};
    double own_share = 0.5 / match->count;
    double other_share = 0.5 * match->step / before->row->perimeter;
    for (int i = 0; i < p->row->count; i++) {
        double place = p->flats[1].places[i];
        int k = SL_MIN((int)(sl_wrap(place - sl_wrap(match->start)) * match->count + 0.5),
                       match->count - 1);
        double own = match->slips[k] * own_share;
        double other = match->slips[k] * other_share;
        double low = sl_pins_correct(pins, partner_of(match, place - own)) - other;
        double high = sl_pins_correct(pins, partner_of(match, place + own)) + other;
        gates[i] = (sl_gate){p->shares[i], sl_flat_row_parameter(before, low, &cursors[0]),
                             sl_flat_row_parameter(before, high, &cursors[1])};
    }
    for (const sl_pin *pin = pins->items; pin < pins->items + pins->count; pin++) {
        sl_gate *gate = &gates[pin->point];
        double t = before->row->t[pin->partner];
        gate->low = gate->high = t + rint((gate->low + gate->high) / 2 - t);
    }
}

/* Gives the row the parameters t, which may lie in any period. Those of the pins stay exact. */
static void assign(const sl_row_pair *p, const sl_pins *pins, double *t) {
    sl_row *row = p->row;
    double laps = floor(t[0]);
    for (int i = 0; i < row->count; i++) {
        row->t[i] = sl_snap(t[i] - laps - 1) + 1;
    }
    for (const sl_pin *pin = pins->items; pin < pins->items + pins->count; pin++) {
        double exact = p->flats[0].row->t[pin->partner];
        row->t[pin->point] = exact + rint(row->t[pin->point] - exact);
    }
    double first = row->t[0];
    for (int i = 0; i < row->count; i++) {
        row->t[i] -= first;
    }
    sl_parameters_separate(row->t, row->count, 1 - SL_LEAST_STEP);
    sl_row_shift(row, sl_wrap(first));
}

/* Sets `even` to whether the parameters that it gives the row are arc length. */
static sl_code follow(const sl_row_pair *p, const fine_match *match, bool *even) {
    int count = p->row->count;
    const double *places = p->flats[1].places;
    const double *shares = p->shares;
    double *t = SL_NEW(p->arena, double, count);
    sl_gate *gates = SL_NEW(p->arena, sl_gate, count);
    bool *fixed = SL_NEW_ZEROED(p->arena, bool, count);
    if (!t || !gates || !fixed) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < count; i++) {
        t[i] = p->row->marks[i] ? partner_of(match, places[i]) : 0;
    }
    sl_pins pins;
    SL_TRY(sl_pins_find(&p->flats[0], p->row, t, p->arena, &pins));
    place_gates(p, match, &pins, gates);
    if (!sl_taut_string(gates, count, t, p->arena)) {
        return SL_ERROR_MEMORY;
    }
    *even = true;
    for (int i = 1; i < count; i++) {
        *even &= fabs(t[i] - t[0] - places[i]) < 1e-12;
        if (!pins.count) {
            t[i] += LEAST_SPEED * (t[0] + shares[i] - t[i]);
        }
    }
    for (int k = 0; k < pins.count; k++) {
        fixed[pins.items[k].point] = true;
    }
    sl_speed_smooth(shares, fixed, count, t);
    assign(p, &pins, t);
    return SL_OK;
}

sl_code sl_match_finely(const sl_row_pair *p, bool *even) {
    fine_match match;
    SL_TRY(find_partners(p, &match));
    return follow(p, &match, even);
}
