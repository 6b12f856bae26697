#include "contour/loops.h"

#include "contour/lookup.h"

/* What has been cut off at a point. */
enum {
    HOLDS_LOOP = 1,
    HOLDS_CHANNEL = 2 /* that leads to a loop */
};

/* The path walked so far, less the loops that it has closed. */
typedef struct {
    const sl_ring *ring;
    int *path, length;
    unsigned char *holds; /* for each point of the ring */
    bool touches;
} walk;

/* Sets each point's first visit. False if the visits interleave, as in A B A B. */
static bool find_visits(const sl_ring *ring, sl_lookup *lookup, int *path, int *firsts) {
    int length = 0;
    for (int i = 0; i < ring->count; i++) {
        firsts[i] = sl_lookup_add(lookup, ring->points[i], i);
        if (firsts[i] == i) {
            path[length++] = i;
        }
        while (length && path[length - 1] > firsts[i]) {
            length--;
        }
        if (!length || path[length - 1] != firsts[i]) {
            return false;
        }
    }
    return true;
}

/* Cuts off the loop from path[base] to the end of the path. The last one hangs from nothing. */
static sl_code close_loop(sl_split *split, walk *state, int base, bool last, sl_outlines *loops) {
    sl_ring ring;
    if (!sl_ring_open(&ring, state->length - base, state->ring->contour, split->arena)) {
        return SL_ERROR_MEMORY;
    }
    int held = 0;
    int holders = last ? 0 : 1; /* of its points, those from which something else hangs */
    for (int k = base; k < state->length; k++) {
        int i = state->path[k];
        sl_ring_append(&ring, state->ring->points[i], state->ring->sources[i]);
        held |= state->holds[i];
        if (state->holds[i] && (last || k > base)) {
            holders++;
        }
    }
    state->length = base + 1;
    sl_outline loop = sl_outline_of(split, ring);
    if (!loop.thin) {
        state->touches |= held & HOLDS_LOOP;
        state->holds[state->path[base]] |= HOLDS_LOOP;
        return sl_outlines_push(loops, &loop, split->arena);
    }
    if (holders < 2) {
        state->touches |= loop.ring.count > 1;
        return SL_OK;
    }
    state->holds[state->path[base]] |= HOLDS_CHANNEL;
    return SL_OK;
}

sl_code sl_loops_part(sl_split *split, const sl_outline *outline, sl_outlines *loops,
                      bool *touches) {
    const sl_ring *ring = &outline->ring;
    walk state = {.ring = ring,
                  .path = SL_NEW(split->arena, int, ring->count),
                  .holds = SL_NEW(split->arena, unsigned char, ring->count)};
    int *firsts = SL_NEW(split->arena, int, ring->count);
    sl_arena_mark mark = sl_arena_here(split->arena);
    sl_lookup lookup;
    if (!state.path || !state.holds || !firsts ||
        !sl_lookup_open(&lookup, ring->count, split->arena)) {
        return SL_ERROR_MEMORY;
    }
    bool nested = find_visits(ring, &lookup, state.path, firsts);
    sl_arena_rewind(split->arena, mark);
    if (!nested) {
        return sl_outlines_push(loops, outline, split->arena);
    }
    for (int i = 0; i < ring->count; i++) {
        if (firsts[i] == i) {
            state.path[state.length++] = i;
            state.holds[i] = 0;
            continue;
        }
        int base = state.length - 1;
        while (base > 0 && state.path[base] != firsts[i]) {
            base--;
        }
        split->tubes->twins[ring->sources[i]] = ring->sources[firsts[i]];
        SL_TRY(close_loop(split, &state, base, false, loops));
    }
    SL_TRY(close_loop(split, &state, 0, true, loops));
    *touches |= state.touches;
    return SL_OK;
}
