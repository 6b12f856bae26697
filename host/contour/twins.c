#include "contour/twins.h"

#include "base/stack.h"
#include "contour/lookup.h"

/* A point can repeat its neighbour, in a copy of a contour, in which that one comes twice, and that
 * visit can fall together with a neighbour when the contour is mended. */
enum {
    LONGEST_CHAIN = 4
};

static int point_count(const sl_split *split) {
    return (int)sl_stack_points(split->stack);
}

static sl_vec position(const sl_split *split, int point) {
    return sl_vec_load(split->stack->points + 3 * point);
}

sl_code sl_twins_excuse(sl_split *split, int point) {
    if (!split->in_channel) {
        split->in_channel = SL_NEW_ZEROED(split->arena, bool, point_count(split));
    }
    if (!split->in_channel) {
        return SL_ERROR_MEMORY;
    }
    split->in_channel[point] = true;
    return SL_OK;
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

/* Whether the point is, or repeats, one that only draws a keyhole's channel. */
static bool is_excused(const sl_split *split, int point) {
    const int *twins = split->tubes->twins;
    return split->in_channel && split->in_channel[twins[twins[twins[point]]]];
}

static void name_losses(sl_split *split, const int *places, int contour) {
    int first = (int)split->stack->offsets[contour];
    int count = (int)split->stack->offsets[contour + 1] - first;
    int lost = 0;
    int excused = 0;
    for (int i = first; i < first + count; i++) {
        lost += places[i] < 0;
        excused += places[i] < 0 && is_excused(split, i);
    }
    if (lost && lost == count) {
        SL_WARN(split, SL_CAUSE_LEFT_OUT, "contour %d encloses no area of its own and is left out",
                contour);
    } else if (lost > excused) {
        SL_WARN(split, SL_CAUSE_LEFT_OUT, "%d of the %d points of contour %d %s left out", lost,
                count, contour, lost == 1 ? "is" : "are");
    } else if (lost) {
        sl_notes_add(split->notes, SL_STATUS_FINE, SL_CAUSE_LEFT_OUT,
                     "the keyhole channel of contour %d is left out, with %d of its points",
                     contour, lost);
    }
}

sl_code sl_twins_settle(sl_split *split) {
    if (!split->altered) {
        return SL_OK;
    }
    int *places = SL_NEW(split->arena, int, point_count(split));
    if (!places) {
        return SL_ERROR_MEMORY;
    }
    int lost = follow_twins(split, places);
    if (lost) {
        SL_TRY(match_positions(split, places, lost));
        for (int c = 0; c < (int)split->stack->contour_count; c++) {
            name_losses(split, places, c);
        }
    }
    if (lost == point_count(split)) {
        return SL_REFUSE(split, SL_CAUSE_DEGENERATE,
                         "no contour encloses an area that any of its points bounds");
    }
    split->tubes->twins = places;
    return SL_OK;
}
