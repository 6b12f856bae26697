#include "contour/twins.h"

#include "base/stack.h"
#include "contour/lookup.h"

/* A point's twin can have a twin of its own. The longest chain is from a point to its neighbour, to
 * the original of a copied contour, to an earlier visit of that place, and to a neighbour there. */
enum {
    LONGEST_CHAIN = 4
};

static int point_count(const sl_split *split) {
    return (int)sl_stack_points(split->stack);
}

static sl_vec position(const sl_split *split, int point) {
    return sl_vec_load(split->stack->points + 3 * point);
}

/* Sets `places` from the rings and the twins recorded so far. Returns how many have none. */
static int follow_twins(const sl_split *split, int *places) {
    const sl_tubes *tubes = split->tubes;
    for (int i = 0; i < point_count(split); i++) {
        places[i] = -1;
    }
    for (const sl_tube *tube = tubes->tubes; tube < tubes->tubes + tubes->count; tube++) {
        for (const sl_ring *ring = tube->rings; ring < tube->rings + tube->ring_count; ring++) {
            for (int i = 0; i < ring->count; i++) {
                if (ring->sources[i] >= 0) {
                    places[ring->sources[i]] = ring->sources[i];
                }
            }
        }
    }
    int lost = 0;
    for (int i = 0; i < point_count(split); i++) {
        int twin = i;
        for (int steps = 0; steps < LONGEST_CHAIN && places[twin] != twin; steps++) {
            twin = tubes->twins[twin];
        }
        places[i] = places[twin] == twin ? twin : -1;
        lost += places[i] < 0;
    }
    return lost;
}

/* Gives a point without a place that of any other at the very same position. */
static sl_code match_positions(sl_split *split, int *places, int lost) {
    sl_lookup lookup;
    if (!sl_lookup_open(&lookup, lost, split->arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < point_count(split); i++) {
        if (places[i] < 0) {
            sl_lookup_add(&lookup, position(split, i), i);
        }
    }
    for (int i = 0; i < point_count(split); i++) {
        int first = places[i] == i ? sl_lookup_find(&lookup, position(split, i)) : -1;
        if (first >= 0) {
            places[first] = i;
        }
    }
    for (int i = 0; i < point_count(split); i++) {
        if (places[i] < 0) {
            places[i] = places[sl_lookup_find(&lookup, position(split, i))];
        }
    }
    return SL_OK;
}

static void name_losses(sl_split *split, const int *places) {
    int lost = 0;
    int first = -1;
    for (int c = 0; c < (int)split->stack->contour_count; c++) {
        for (int64_t i = split->stack->offsets[c]; i < split->stack->offsets[c + 1]; i++) {
            lost += places[i] < 0;
        }
        if (lost && first < 0) {
            first = c;
        }
    }
    if (lost) {
        sl_notes_add(split->notes, SL_STATUS_FINE, SL_CAUSE_LEFT_OUT,
                     "%d point%s on no surface, the first in contour %d", lost,
                     lost == 1 ? "" : "s", first);
    }
}

static sl_code find_places(sl_split *split) {
    int *places = SL_NEW(split->arena, int, point_count(split));
    if (!places) {
        return SL_ERROR_MEMORY;
    }
    int lost = follow_twins(split, places);
    if (lost == point_count(split)) {
        return SL_REFUSE(split, SL_CAUSE_DEGENERATE,
                         "no contour encloses an area that any of its points bounds");
    }
    if (lost) {
        SL_TRY(match_positions(split, places, lost));
        name_losses(split, places);
    }
    split->tubes->twins = places;
    return SL_OK;
}

sl_code sl_twins_settle(sl_split *split) {
    if (split->altered) {
        SL_TRY(find_places(split));
    }
    /* The points that close a loop are their own twins, and may have been moved already. */
    sl_tubes *tubes = split->tubes;
    double farthest = 0;
    for (int i = 0; i < point_count(split); i++) {
        int twin = tubes->twins[i];
        if (twin >= 0 && twin != i) {
            farthest = fmax(farthest, sl_vec_distance(position(split, i), position(split, twin)));
        }
    }
    tubes->merged += farthest;
    return SL_OK;
}
