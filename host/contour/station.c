#include "contour/station.h"

#define LEAST_RISE 0.01      /* of a step, over its length, for it to leave a plane */
#define SHARPEST_TURN (-0.5) /* its cosine, where a tube passes a station without a plane */

sl_station sl_station_of(const sl_split *split, const sl_outline *outline) {
    const sl_ring *ring = &outline->ring;
    sl_station station = {.centre = ring->centre,
                          .radius = outline->size / 3,
                          .noise = split->noise,
                          .contour = ring->contour,
                          .repeated_by = outline->repeated_by};
    if (split->options->open && outline->size > 0) {
        sl_vec chord = sl_vec_sub(ring->points[ring->count - 1], ring->points[0]);
        station.slide = sl_vec_scale(chord, 1 / outline->size);
    } else if (!ring->pole) {
        station.normal = ring->normal;
    }
    return station;
}

static sl_vec step_between(const sl_station *from, const sl_station *to) {
    sl_vec step = sl_vec_sub(to->centre, from->centre);
    double sense = sl_vec_dot(from->slide, to->slide) < 0 ? -1 : 1;
    sl_vec slide = sl_vec_mix(from->slide, sl_vec_scale(to->slide, sense), 0.5);
    return sl_vec_step(step, slide, -(1 - SL_LEAST_COST) * sl_vec_dot(step, slide));
}

int sl_station_side(const sl_station *station, const sl_station *other) {
    sl_vec step = sl_vec_sub(other->centre, station->centre);
    double rise = sl_vec_dot(step, station->normal);
    if (fabs(rise) <= fmax(station->noise, LEAST_RISE * sl_vec_length(step))) {
        return -1;
    }
    return rise > 0 ? 1 : 0;
}

double sl_station_distance(const sl_station *a, const sl_station *b) {
    return sl_vec_length(step_between(a, b));
}

double sl_station_cost(const sl_station *a, const sl_station *b) {
    sl_vec step = step_between(a, b);
    sl_vec mean = {0};
    int planes = 0;
    for (int k = 0; k < 2; k++) {
        const sl_station *station = k ? b : a;
        if (sl_station_has_sides(station)) {
            if (sl_station_side(station, k ? a : b) < 0) {
                return INFINITY;
            }
            mean =
                sl_vec_step(mean, station->normal, copysign(1, sl_vec_dot(step, station->normal)));
            planes++;
        }
    }
    if (!planes) {
        return sl_vec_length(step);
    }
    /* The chord of an arc runs along the mean normal. Sections that overlap may shift freely. */
    double rise = sl_vec_dot(step, sl_vec_unit(mean));
    double askew = sqrt(fmax(sl_vec_dot(step, step) - rise * rise, 0));
    askew = fmax(SL_LEAST_COST * askew, askew - fmin(a->radius, b->radius) / 2);
    double secant_squared = 1 + askew * askew / (rise * rise);
    double penalty = secant_squared;
    if (planes == 2) {
        double cubed = secant_squared * secant_squared * secant_squared;
        penalty = cubed * cubed;
    }
    double cosine_of_half_turn = sl_vec_length(mean) / planes;
    return rise * penalty / cosine_of_half_turn;
}

bool sl_station_passable(const sl_station *before, const sl_station *here,
                         const sl_station *after) {
    if (!sl_station_has_sides(here)) {
        return sl_vec_dot(sl_vec_unit(step_between(before, here)),
                          sl_vec_unit(step_between(here, after))) >= SHARPEST_TURN;
    }
    int in = sl_station_side(here, before);
    int out = sl_station_side(here, after);
    return in != out && (in >= 0 || before == here) && (out >= 0 || after == here);
}

bool sl_stations_passable(const sl_station *stations, int count) {
    for (int i = 0; i < count; i++) {
        const sl_station *before = &stations[SL_MAX(i - 1, 0)];
        const sl_station *after = &stations[SL_MIN(i + 1, count - 1)];
        if (!sl_station_passable(before, &stations[i], after)) {
            return false;
        }
    }
    return true;
}
