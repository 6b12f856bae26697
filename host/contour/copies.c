#include "contour/copies.h"

#include "base/stack.h"
#include "contour/ranks.h"

/* A section that has come round a ring may be off by this share of the stack, besides the rounding
 * that shows in the planes; but by no more than the second share of its own size. */
#define ROUND_TRIP 1e-5
#define MOST_ROUND_TRIP 0.01

enum {
    MOST_STARTS = 8,  /* tried for a copy, where a contour visits its first point many times */
    CANDIDATES = 16,  /* how many outlines before it in sorted order a copy is compared with */
    SHORTEST_RING = 3 /* sections */
};

/* Point i of a copy is point start + step i of its original. */
typedef struct {
    int start, step;
} numbering;

static int original_index(const sl_ring *ring, numbering order, int i) {
    return (ring->count + order.start + order.step * i) % ring->count;
}

static bool agrees(const sl_ring *ring, const sl_ring *copy, numbering order, double within) {
    for (int i = 0; i < ring->count; i++) {
        sl_vec original = ring->points[original_index(ring, order, i)];
        if (sl_vec_distance(copy->points[i], original) > within) {
            return false;
        }
    }
    return true;
}

static bool is_copy(const sl_outline *original, const sl_outline *copy, double within,
                    numbering *order) {
    const sl_ring *ring = &original->ring;
    if (ring->count != copy->ring.count || sl_vec_distance(original->low, copy->low) > 2 * within ||
        sl_vec_distance(original->high, copy->high) > 2 * within) {
        return false;
    }
    for (int start = 0, tries = 0; start < ring->count && tries < MOST_STARTS; start++) {
        if (sl_vec_distance(ring->points[start], copy->ring.points[0]) > within) {
            continue;
        }
        tries++;
        for (int step = 1; step >= -1; step -= 2) {
            *order = (numbering){start, step};
            if (agrees(ring, &copy->ring, *order, within)) {
                return true;
            }
        }
    }
    return false;
}

static sl_code remember(sl_split *split, sl_outline *original, const sl_ring *copy,
                        numbering order) {
    if (!split->repeats) {
        size_t count = sl_stack_points(split->stack);
        split->repeats = SL_NEW(split->arena, int, count);
        if (!split->repeats) {
            return SL_ERROR_MEMORY;
        }
        for (size_t i = 0; i < count; i++) {
            split->repeats[i] = -1;
        }
    }
    const sl_ring *ring = &original->ring;
    for (int i = 0; i < ring->count; i++) {
        split->repeats[ring->sources[original_index(ring, order, i)]] = copy->sources[i];
    }
    original->repeated_by = copy->contour;
    return SL_OK;
}

/* Empties `copy` if it is one. */
static sl_code drop_if_copy(sl_split *split, sl_outline *original, sl_outline *copy,
                            bool may_close) {
    const sl_ring *ring = &original->ring;
    double diagonal = split->tubes->diagonal;
    double within = fmax(SL_SAME_POINT * diagonal, SL_NEAR_POINT * original->size / ring->count);
    if (may_close && copy->ring.contour - ring->contour >= SHORTEST_RING) {
        double rounding = 4 * split->noise + ROUND_TRIP * diagonal;
        within = fmax(within, fmin(rounding, MOST_ROUND_TRIP * original->size));
    }
    numbering order;
    if (!is_copy(original, copy, within, &order)) {
        return SL_OK;
    }
    if (may_close && copy->ring.contour > original->repeated_by) {
        SL_TRY(remember(split, original, &copy->ring, order));
    }
    for (int i = 0; i < ring->count; i++) {
        split->tubes->twins[copy->ring.sources[i]] = ring->sources[original_index(ring, order, i)];
    }
    copy->ring.count = 0;
    split->altered = true;
    return SL_OK;
}

/* Copies have the same box, and so the same key. The odd weights make other ties unlikely. */
static double box_key(const sl_split *split, const sl_outline *outline) {
    sl_vec low = sl_vec_sub(outline->low, split->tubes->centre);
    return sl_vec_dot(low, (sl_vec){0.0137, 0.0291, 1}) + 0.00713 * outline->size;
}

static void remove_emptied(sl_outlines *outlines) {
    int given = outlines->count;
    outlines->count = 0;
    for (int i = 0; i < given; i++) {
        if (outlines->items[i].ring.count) {
            outlines->items[outlines->count++] = outlines->items[i];
        }
    }
}

sl_code sl_copies_drop(sl_split *split, sl_outlines *outlines, bool may_close) {
    sl_outline *items = outlines->items;
    int count = outlines->count;
    sl_rank *ranks = SL_NEW(split->arena, sl_rank, count);
    if (!ranks) {
        return SL_ERROR_MEMORY;
    }
    bool align = split->options->align;
    for (int i = 0; i < count; i++) {
        ranks[i] = (sl_rank){align ? box_key(split, &items[i]) : 0, i};
    }
    sl_ranks_sort(ranks, count);
    int candidates = align ? CANDIDATES : 1;
    int distinct = 0; /* the ranks of those kept so far are moved to the front */
    for (int r = 0; r < count; r++) {
        bool dropped = false;
        for (int k = distinct - 1; k >= SL_MAX(0, distinct - candidates) && !dropped; k--) {
            int earlier = SL_MIN(ranks[k].index, ranks[r].index);
            int later = SL_MAX(ranks[k].index, ranks[r].index);
            SL_TRY(drop_if_copy(split, &items[earlier], &items[later], align && may_close));
            dropped = items[later].ring.count == 0;
            if (dropped) {
                ranks[k].index = earlier;
            }
        }
        if (!dropped) {
            ranks[distinct++] = ranks[r];
        }
    }
    remove_emptied(outlines);
    return SL_OK;
}
