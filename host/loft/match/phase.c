#include "loft/match/phase.h"

#include "base/error.h"
#include "contour/contacts.h"
#include "loft/match/pose.h"

/* Whether even rungs, from the row's place `*phase`, slip no more than they may. If so, the phase
 * is moved to where they do not slip on average. */
static sl_code try_arc_length(const sl_row_pair *p, double *phase, bool *fits) {
    double step = 2 * sl_row_pair_step(p, p->flats[0].row->perimeter);
    int count = (int)(p->flats[0].row->perimeter / step);
    sl_pose pose = sl_pose_alike(&p->coarse[0], &p->coarse[1]);
    sl_trace a;
    sl_trace b;
    float *allowed = SL_NEW(p->arena, float, count);
    if (!allowed || !sl_trace_make(&p->flats[0], SL_POSE_NONE, 0, count, p->arena, &a) ||
        !sl_trace_make(&p->flats[1], pose, *phase, count, p->arena, &b)) {
        return SL_ERROR_MEMORY;
    }
    sl_row_pair_slips(p, &b, step, allowed);
    double low = -INFINITY;
    double high = INFINITY;
    double mean = 0;
    bool parallel = true;
    for (int k = 0; k < count; k++) {
        double slip =
            ((b.x[k] - a.x[k]) * (a.tx[k] + b.tx[k]) + (b.y[k] - a.y[k]) * (a.ty[k] + b.ty[k])) /
            (2 * step);
        low = SL_MAX(low, slip - allowed[k]);
        high = SL_MIN(high, slip + allowed[k]);
        mean += slip / count;
        parallel &= a.tx[k] * b.tx[k] + a.ty[k] * b.ty[k] > 0;
    }
    *fits = parallel && low <= high;
    *phase -= *fits ? SL_MIN(SL_MAX(mean, low), high) / count : 0;
    return SL_OK;
}

/* Whether the polygon midway between the rows is simple, if the row's parameters are shifted. */
static sl_code try_shift(const sl_row_pair *p, double shift, bool *fits) {
    const sl_row *before = p->flats[0].row;
    int count = SL_MIN(2 * SL_MAX(before->count, p->row->count), SL_MATCH_MOST_SAMPLES);
    sl_xy *middle = SL_NEW(p->arena, sl_xy, count + 1);
    if (!middle) {
        return SL_ERROR_MEMORY;
    }
    for (int k = 0; k < count; k++) {
        sl_xy a = sl_flat_row_point(&p->flats[0], (double)k / count);
        sl_xy b = sl_flat_row_point(&p->flats[1], sl_wrap((double)k / count - shift));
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
        sl_flat_row by_parameter = *flat;
        by_parameter.places = SL_NEW(p->arena, double, flat->count + 1);
        if (!by_parameter.places) {
            return SL_ERROR_MEMORY;
        }
        double first = flat->row->t[0];
        for (int i = 0; i <= flat->count; i++) {
            by_parameter.places[i] = sl_cyclic(flat->row->t, flat->count, i) - first;
        }
        if (!sl_trace_make(&by_parameter, SL_POSE_NONE, -first, SL_POSE_SAMPLES, p->arena,
                           &traces[side])) {
            return SL_ERROR_MEMORY;
        }
    }
    *shift = -sl_wrap(sl_traces_phase(&traces[0], &traces[1]));
    return SL_OK;
}

sl_code sl_phase_by_length(const sl_row_pair *p, double *shift, bool *fits) {
    double phase = sl_traces_phase(&p->coarse[0], &p->coarse[1]);
    SL_TRY(try_arc_length(p, &phase, fits));
    *shift = p->flats[0].row->t[0] - (phase - floor(phase));
    return SL_OK;
}

sl_code sl_phase_by_parameter(const sl_row_pair *p, double *shift, bool *fits) {
    SL_TRY(find_shift(p, shift));
    return try_shift(p, *shift, fits);
}
