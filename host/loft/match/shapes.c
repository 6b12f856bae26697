#include "base/dispatch.h"

#define SL_ROUTINE SL_DISPATCHED __attribute__((noinline)) static
#include "loft/match/shapes.h"

#include "base/error.h"
#include "contour/contacts.h"

static sl_room room_of(const sl_row_pair *p, sl_offset bytes) {
    return (sl_room){SL_NEW(p->arena, char, bytes)};
}

const sl_rung_ends *sl_row_pair_find_ends(const sl_row_pair *p) {
    sl_match_terms terms = sl_row_pair_terms(p);
    sl_rung_ends *ends = SL_NEW(p->arena, sl_rung_ends, p->row->count);
    sl_arena_mark mark = sl_arena_here(p->arena);
    sl_room room = room_of(p, sl_match_bytes(&terms));
    if (!ends || !room.next) {
        return NULL;
    }
    sl_match_pair(&terms, sl_flat_row_lap(&p->flats[0]), sl_flat_row_lap(&p->flats[1]), room, ends);
    sl_arena_rewind(p->arena, mark);
    return ends;
}

/* Whether rungs between equal samples slip no more than they may, once all are moved on by `*lead`
 * samples. That is chosen so that they do not slip on average. */
static bool slip_little(sl_trace a, sl_trace b, const float *allowed, double step, double *lead) {
    double low = -INFINITY;
    double high = INFINITY;
    double sum = 0;
    double scale = 1 / (2 * step);
    bool parallel = true;
    for (int k = 0; k < a.count; k++) {
        double slip = scale * ((b.x[k] - a.x[k]) * (a.tx[k] + b.tx[k]) +
                               (b.y[k] - a.y[k]) * (a.ty[k] + b.ty[k]));
        low = SL_MAX(low, slip - allowed[k]);
        high = SL_MIN(high, slip + allowed[k]);
        sum += slip;
        parallel &= a.tx[k] * b.tx[k] + a.ty[k] * b.ty[k] > 0;
    }
    *lead = SL_MIN(SL_MAX(sum / a.count, low), high);
    return parallel && low <= high;
}

sl_code sl_phase_by_length(const sl_row_pair *p, double *shift, bool *fits) {
    sl_match_terms terms = sl_row_pair_terms(p);
    double step = 2 * sl_match_step(&terms, terms.perimeters[0]);
    int count = (int)(terms.perimeters[0] / step);
    sl_room room = room_of(p, 2 * sl_trace_make_bytes(SL_POSE_SAMPLES) +
                                  2 * sl_trace_make_bytes(count) + SL_ROOM_FOR(float, count));
    if (!room.next) {
        return SL_ERROR_MEMORY;
    }
    sl_lap before = sl_flat_row_lap(&p->flats[0]);
    sl_lap row = sl_flat_row_lap(&p->flats[1]);
    sl_pose still = sl_pose_scaling(1);
    sl_trace a = sl_trace_make(before, still, 0, SL_POSE_SAMPLES, &room);
    sl_trace b = sl_trace_make(row, still, 0, SL_POSE_SAMPLES, &room);
    double phase = sl_traces_phase(a, b);
    b = sl_trace_make(row, sl_pose_alike(a, b), phase, count, &room);
    a = sl_trace_make(before, still, 0, count, &room);
    float *allowed = SL_TAKE(&room, float, count);
    sl_match_slips(b, terms.gap, step, allowed);
    double lead;
    *fits = slip_little(a, b, allowed, step, &lead);
    phase -= lead / count;
    *shift = p->flats[0].row->t[0] - (phase - floor(phase));
    return SL_OK;
}

/* Whether the polygon midway between the rows is simple, if the row's parameters are shifted. */
static sl_code try_shift(const sl_row_pair *p, double shift, bool *fits) {
    sl_flat_row flats[2] = {p->flats[0], p->flats[1]};
    int count = SL_MIN(2 * SL_MAX(flats[0].count, flats[1].count), SL_MATCH_MOST_SAMPLES);
    sl_xy *middle = SL_NEW(p->arena, sl_xy, count + 1);
    if (!middle) {
        return SL_ERROR_MEMORY;
    }
    double step = 1.0 / count;
    for (int k = 0; k < count; k++) {
        sl_xy a = sl_flat_row_point(&flats[0], k * step);
        sl_xy b = sl_flat_row_point(&flats[1], sl_wrap(k * step - shift));
        middle[k] = (sl_xy){a.x + b.x, a.y + b.y};
    }
    middle[count] = middle[0];
    sl_contacts contacts = {0};
    if (!sl_contacts_ruled_out(middle, count)) {
        SL_TRY(sl_contacts_first(middle, count, p->arena, &contacts));
    }
    *fits = contacts.count == 0;
    return SL_OK;
}

/* The shift of the row's own parameters that brings them nearest to those of the row before. */
static sl_code find_shift(const sl_row_pair *p, double *shift) {
    sl_trace traces[2];
    for (int side = 0; side < 2; side++) {
        const sl_flat_row *flat = &p->flats[side];
        double *places = SL_NEW(p->arena, double, flat->count + 1);
        sl_room room = room_of(p, sl_trace_make_bytes(SL_POSE_SAMPLES));
        if (!places || !room.next) {
            return SL_ERROR_MEMORY;
        }
        const double *t = flat->row->t;
        for (int i = 0; i < flat->count; i++) {
            places[i] = t[i] - t[0];
        }
        places[flat->count] = 1;
        sl_lap by_parameter = {&flat->points->x, places, flat->count};
        traces[side] =
            sl_trace_make(by_parameter, sl_pose_scaling(1), -t[0], SL_POSE_SAMPLES, &room);
    }
    *shift = -sl_wrap(sl_traces_phase(traces[0], traces[1]));
    return SL_OK;
}

sl_code sl_phase_by_parameter(const sl_row_pair *p, double *shift, bool *fits) {
    SL_TRY(find_shift(p, shift));
    return try_shift(p, *shift, fits);
}
