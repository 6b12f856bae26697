#include "loft/match/pins.h"

#include "kernels/bspline.h"
#include "loft/match/corners.h"

/* In laps: how far from its match a point may find a partner. More, if all pair off in order. */
#define REACH 0.06
#define REACH_OF_ALL 0.2

enum {
    SHIFTS = 3 /* that are tried to each side, when all pair off */
};

/* The sharp points of a row. */
typedef struct {
    int count;
    int *points;
    double *places; /* on the row before; rising through less than a period */
    double *turns;
} sharps;

static bool gather(const sl_row *row, const double *places, sl_arena *arena, sharps *s) {
    int count = 0;
    for (int i = 0; i < row->count; i++) {
        count += (row->marks[i] & SL_MARK_SHARP) != 0;
    }
    *s = (sharps){0, SL_NEW(arena, int, count), SL_NEW(arena, double, count),
                  SL_NEW(arena, double, count)};
    if (!s->points || !s->places || !s->turns) {
        return false;
    }
    for (int i = 0; s->count < count; i++) {
        if (row->marks[i] & SL_MARK_SHARP) {
            s->points[s->count] = i;
            s->places[s->count] = places[i];
            s->turns[s->count++] = sl_row_turn(row, i);
        }
    }
    return true;
}

/* Sharp points are numbered on through the periods. */
static int within(const sharps *s, int k) {
    return (k % s->count + s->count) % s->count;
}

static double place_of(const sharps *s, int k) {
    int laps = (k - within(s, k)) / s->count;
    return s->places[within(s, k)] + laps;
}

static int nearest(const sharps *s, double place) {
    double laps = floor(place - s->places[0]);
    int k = sl_bisect(s->places, s->count, place - laps) + (int)laps * s->count;
    return place - place_of(s, k) <= place_of(s, k + 1) - place ? k : k + 1;
}

static sl_pin pin_of(const sharps *own, int k, const sharps *others, int partner) {
    return (sl_pin){own->points[k], others->points[within(others, partner)], own->places[k],
                    place_of(others, partner)};
}

/* How far apart the pairs (k, k + shift) are in all; infinite if one is not alike or near. */
static double distance_of_all(const sharps *own, const sharps *others, int shift) {
    double sum = 0;
    for (int k = 0; k < own->count; k++) {
        double distance = fabs(place_of(others, k + shift) - own->places[k]);
        if (distance > REACH_OF_ALL ||
            own->turns[k] * others->turns[within(others, k + shift)] < 0) {
            return INFINITY;
        }
        sum += distance;
    }
    return sum;
}

static void pair_all(const sharps *own, const sharps *others, sl_pins *pins) {
    int middle = nearest(others, own->places[0]);
    int best = middle;
    double least = INFINITY;
    for (int shift = middle - SHIFTS; shift <= middle + SHIFTS; shift++) {
        double distance = distance_of_all(own, others, shift);
        best = distance < least ? shift : best;
        least = SL_MIN(distance, least);
    }
    for (int k = 0; isfinite(least) && k < own->count; k++) {
        pins->items[pins->count++] = pin_of(own, k, others, k + best);
    }
}

static void pair_nearest(const sharps *own, const sharps *others, sl_pins *pins) {
    for (int k = 0; k < own->count; k++) {
        int partner = nearest(others, own->places[k]);
        double place = place_of(others, partner);
        if (nearest(own, place) == k && fabs(place - own->places[k]) <= REACH &&
            own->turns[k] * others->turns[within(others, partner)] > 0) {
            pins->items[pins->count++] = pin_of(own, k, others, partner);
        }
    }
}

sl_code sl_pins_find(const sl_flat_row *before, const sl_row *row, const double *matched,
                     sl_arena *arena, sl_pins *pins) {
    sharps own;
    sharps others;
    if (!gather(row, matched, arena, &own) ||
        !gather(before->row, before->places, arena, &others)) {
        return SL_ERROR_MEMORY;
    }
    *pins = (sl_pins){0, SL_NEW(arena, sl_pin, own.count)};
    if (!pins->items) {
        return SL_ERROR_MEMORY;
    }
    if (own.count && own.count == others.count) {
        pair_all(&own, &others, pins);
    }
    if (!pins->count && others.count) {
        pair_nearest(&own, &others, pins);
    }
    return SL_OK;
}

double sl_pins_correct(const sl_pins *pins, double place) {
    if (!pins->count) {
        return place;
    }
    double laps = floor(place - pins->items[0].from);
    int low = 0;
    for (int high = pins->count; high - low > 1;) {
        int middle = (low + high) / 2;
        if (pins->items[middle].from <= place - laps) {
            low = middle;
        } else {
            high = middle;
        }
    }
    sl_pin start = pins->items[low];
    sl_pin end = pins->items[(low + 1) % pins->count];
    double lap = low + 1 == pins->count;
    double share = (place - laps - start.from) / (end.from + lap - start.from);
    return laps + start.to + share * (end.to + lap - start.to);
}
