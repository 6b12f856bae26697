#include "contour/tilted.h"

#include "contour/chain.h"
#include "contour/warp.h"

#define LEAST_LEAN 0.7  /* the cosine of a plane's angle to the mean, in a fan */
#define CONCENTRIC 0.05 /* centres this close, over the larger size, need no test of nesting */

enum {
    CANDIDATES = 32 /* how many planes in sorted order are tried for being the same */
};

static double height_above(const sl_outline *base, sl_vec point) {
    return sl_vec_dot(sl_vec_sub(point, base->ring.centre), base->ring.normal);
}

static bool are_coplanar(const sl_split *split, const sl_outline *a, const sl_outline *b) {
    const sl_outline *large = a->area < b->area ? b : a;
    const sl_outline *small = large == a ? b : a;
    double distance = sl_vec_distance(a->ring.centre, b->ring.centre);
    double rounding = split->noise + 1e-7 * split->tubes->diagonal;
    if (large->ring.pole) {
        return distance <= rounding;
    }
    if (sl_outline_is_warped(split, large) || sl_outline_is_warped(split, small)) {
        return sl_warp_on_one_sheet(split, large, small);
    }
    double within = rounding * (1 + 2 * distance / large->size);
    if (!sl_outlines_alike(large, small)) {
        within += large->warp;
    }
    return fabs(height_above(large, small->ring.centre)) <= within &&
           sl_outline_spread(small, large->ring.normal) <= 2 * (within + small->warp);
}

/* Whether all of ranks[first..end) lie on the side `way` of the plane of `base`. */
static bool lie_beyond(const sl_outline *items, const sl_rank *ranks, int first, int end,
                       const sl_outline *base, sl_vec way) {
    for (int r = first; r < end && !base->ring.pole; r++) {
        if (height_above(base, items[ranks[r].index].ring.centre) *
                sl_vec_dot(base->ring.normal, way) <=
            0) {
            return false;
        }
    }
    return true;
}

/* Ranks the outlines by where their planes cut the line through the middle of the stack. */
static bool rank_planes(const sl_split *split, const sl_outlines *outlines, sl_vec direction,
                        sl_rank *ranks) {
    for (int i = 0; i < outlines->count; i++) {
        const sl_outline *one = &outlines->items[i];
        sl_vec normal = one->ring.pole ? direction : one->ring.normal;
        double lean = sl_vec_dot(normal, direction);
        if (fabs(lean) < LEAST_LEAN) {
            return false;
        }
        sl_vec offset = sl_vec_sub(one->ring.centre, split->tubes->centre);
        ranks[i] = (sl_rank){sl_vec_dot(offset, normal) / lean, i};
    }
    sl_ranks_sort(ranks, outlines->count);
    return true;
}

bool sl_tilted_fan(const sl_split *split, const sl_outlines *outlines, sl_vec direction,
                   sl_rank *ranks) {
    const sl_outline *items = outlines->items;
    if (!rank_planes(split, outlines, direction, ranks)) {
        return false;
    }
    const sl_outline *previous = NULL;
    for (int before = 0, first = 0, slice = 0; first < outlines->count; slice++) {
        const sl_outline *largest = &items[ranks[first].index];
        int end = first;
        do {
            const sl_outline *one = &items[ranks[end].index];
            if (one->area > largest->area) {
                largest = one;
            }
            ranks[end++].key = slice;
        } while (end < outlines->count && are_coplanar(split, largest, &items[ranks[end].index]));
        if (previous &&
            !(lie_beyond(items, ranks, first, end, previous, direction) &&
              lie_beyond(items, ranks, before, first, largest, sl_vec_scale(direction, -1)))) {
            return false;
        }
        previous = largest;
        before = first;
        first = end;
    }
    return true;
}

static void try_host(const sl_split *split, const sl_outline *items, int a, int b, int *hosts) {
    bool first_is_larger = items[a].area != items[b].area ? items[a].area > items[b].area : a < b;
    int large = first_is_larger ? a : b;
    int small = first_is_larger ? b : a;
    double distance = sl_vec_distance(items[a].ring.centre, items[b].ring.centre);
    if (hosts[small] == small && distance < items[large].size &&
        are_coplanar(split, &items[a], &items[b]) &&
        (distance < CONCENTRIC * items[large].size ||
         sl_outline_surrounds(&items[large], items[small].ring.centre) ||
         sl_outline_surrounds(&items[large], items[small].ring.points[0]))) {
        hosts[small] = large;
    }
}

/* Sets each outline's host to the outermost one around it, which may be itself. */
static void find_hosts(const sl_split *split, const sl_outlines *outlines, sl_rank *ranks,
                       int *hosts) {
    const sl_outline *items = outlines->items;
    /* Different planes are seldom equally far from a point that is special to none of them. */
    sl_vec probe =
        sl_vec_step(split->tubes->centre, (sl_vec){0.171, 0.233, 0.119}, split->tubes->diagonal);
    for (int i = 0; i < outlines->count; i++) {
        ranks[i] = (sl_rank){fabs(height_above(&items[i], probe)), i};
    }
    sl_ranks_sort(ranks, outlines->count);
    for (int r = 0; r < outlines->count; r++) {
        for (int k = r + 1; k < SL_MIN(outlines->count, r + CANDIDATES); k++) {
            try_host(split, items, ranks[r].index, ranks[k].index, hosts);
        }
    }
    for (bool moved = true; moved;) {
        moved = false;
        for (int i = 0; i < outlines->count; i++) {
            moved |= hosts[i] != hosts[hosts[i]];
            hosts[i] = hosts[hosts[i]];
        }
    }
}

sl_code sl_tilted_chain(sl_split *split, const sl_outlines *outlines, sl_rank *ranks,
                        bool *closes) {
    int count = outlines->count;
    sl_station *stations = SL_NEW(split->arena, sl_station, count);
    int *hosts = SL_NEW(split->arena, int, 3 * count);
    if (!stations || !hosts) {
        return SL_ERROR_MEMORY;
    }
    int *numbers = hosts + count; /* of each host among the stations */
    int *places = numbers + count;
    for (int i = 0; i < count; i++) {
        stations[i] = sl_station_of(split, &outlines->items[i]);
        hosts[i] = i;
    }
    if (!split->options->open) {
        find_hosts(split, outlines, ranks, hosts);
    }
    int kept = 0;
    for (int i = 0; i < count; i++) {
        numbers[i] = kept;
        if (hosts[i] == i) {
            stations[kept++] = stations[i];
        }
    }
    SL_TRY(sl_chain_order(split, stations, kept, places, closes));
    for (int i = 0; i < count; i++) {
        ranks[i] = (sl_rank){places[numbers[hosts[i]]], i};
    }
    sl_ranks_sort(ranks, count);
    return SL_OK;
}
