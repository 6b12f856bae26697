#include "loft/match/fine.h"

#include "base/error.h"
#include "loft/match/pins.h"
#include "loft/match/speed.h"
#include "spline/taut.h"

/* However many rows have squeezed a stretch, it keeps this share of its own parameter. */
#define LEAST_SPEED 1e-6

enum {
    BUCKETS_AN_EDGE = 2
};

/* The parameter of a row at each place on it. */
typedef struct {
    const double *places, *t;
    double *slopes; /* of each edge */
    int *edges;     /* at even steps of the place */
    int buckets;
} parameter_map;

static bool map_parameters(const sl_flat_row *flat, sl_arena *arena, parameter_map *map) {
    int count = flat->count;
    int buckets = BUCKETS_AN_EDGE * count;
    const double *places = flat->places;
    const double *t = flat->row->t;
    double *slopes = SL_NEW(arena, double, count);
    *map = (parameter_map){places, t, slopes, SL_NEW(arena, int, buckets + 1), buckets};
    if (!slopes || !map->edges) {
        return false;
    }
    for (int i = 0; i + 1 < count; i++) {
        slopes[i] = (t[i + 1] - t[i]) / (places[i + 1] - places[i]);
    }
    slopes[count - 1] = sl_row_step(flat->row, count - 1) / (1 - places[count - 1]);
    sl_lap_locate(sl_flat_row_lap(flat), 0, buckets, map->edges);
    return true;
}

static inline double parameter_at(const parameter_map *map, double place) {
    double laps = sl_laps(place);
    place -= laps;
    int edge = map->edges[(int)(place * map->buckets)];
    edge += map->places[edge + 1] < place; /* the usual step, unbranched */
    while (map->places[edge + 1] < place) {
        edge++;
    }
    return laps + map->t[edge] + (place - map->places[edge]) * map->slopes[edge];
}

static sl_code place_gates(const sl_row_pair *p, const sl_rung_ends *ends, double origin,
                           const sl_pins *pins, sl_gate *gates) {
    const sl_flat_row *before = &p->flats[0];
    parameter_map map;
    if (!map_parameters(before, p->arena, &map)) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < p->row->count; i++) {
        double low = origin + ends[i].low;
        double high = origin + ends[i].high;
        if (pins->count) {
            low = sl_pins_correct(pins, low);
            high = sl_pins_correct(pins, high);
        }
        gates[i] = (sl_gate){p->row->t[i], parameter_at(&map, low - ends[i].slack),
                             parameter_at(&map, high + ends[i].slack)};
    }
    for (const sl_pin *pin = pins->items; pin < pins->items + pins->count; pin++) {
        sl_gate *gate = &gates[pin->point];
        double t = before->row->t[pin->partner];
        gate->low = gate->high = t + rint((gate->low + gate->high) / 2 - t);
    }
    return SL_OK;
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

sl_code sl_match_finely(const sl_row_pair *p, const sl_rung_ends *ends, double origin, bool *even) {
    int count = p->row->count;
    const double *places = p->flats[1].places;
    const double *shares = p->row->t;
    double *t = SL_NEW(p->arena, double, count);
    sl_gate *gates = SL_NEW(p->arena, sl_gate, count);
    bool *fixed = SL_NEW_ZEROED(p->arena, bool, count);
    if (!t || !gates || !fixed) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < count; i++) {
        t[i] = origin + ends[i].middle;
    }
    sl_pins pins;
    SL_TRY(sl_pins_find(&p->flats[0], p->row, t, p->arena, &pins));
    SL_TRY(place_gates(p, ends, origin, &pins, gates));
    if (!sl_taut_string(gates, count, t, p->arena)) {
        return SL_ERROR_MEMORY;
    }
    *even = true;
    for (int i = 1; i < count && *even; i++) {
        *even = fabs(t[i] - t[0] - places[i]) < 1e-12;
    }
    double start = t[0];
    for (int i = 1; !pins.count && i < count; i++) {
        t[i] += LEAST_SPEED * (start + shares[i] - t[i]);
    }
    for (int k = 0; k < pins.count; k++) {
        fixed[pins.items[k].point] = true;
    }
    sl_speed_smooth(shares, fixed, count, t);
    assign(p, &pins, t);
    return SL_OK;
}
