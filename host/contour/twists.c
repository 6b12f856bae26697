#include "contour/twists.h"

#include "contour/contacts.h"

#define LARGEST_LOOP 0.01 /* its area, over the contour's */
#define FARTHEST 1e-3     /* how far the neck leaves the drawn edges, over the contour's size */

enum {
    MOST_TWISTS = 32
};

/* Twice the area that points `first` to `last` and the point `at` enclose, counting cyclically. */
static double loop_area(const sl_xy *flat, int count, int first, int last, sl_xy at) {
    double area = 0;
    for (int i = first; i < last; i++) {
        area += sl_xy_side(at, flat[i % count], flat[i % count + 1]);
    }
    return fabs(area);
}

/* Puts a point before `index` if the edge that ends there passes too far from the crossing. */
static void narrow(sl_ring *ring, int index, sl_vec crossing, double farthest) {
    sl_vec from = ring->points[index - 1];
    sl_vec edge = sl_vec_sub(ring->points[index % ring->count], from);
    double share = sl_vec_dot(sl_vec_sub(crossing, from), edge) / sl_vec_dot(edge, edge);
    sl_vec nearest = sl_vec_step(from, edge, fmin(fmax(share, 0), 1));
    double distance = sl_vec_distance(nearest, crossing);
    if (distance > 1.5 * farthest) {
        for (int i = ring->count++; i > index; i--) {
            ring->points[i] = ring->points[i - 1];
            ring->sources[i] = ring->sources[i - 1];
        }
        ring->points[index] = sl_vec_mix(crossing, nearest, farthest / distance);
        ring->sources[index] = -1;
    }
}

/* False unless edges a < b cross, and cut off a small loop. */
static bool untwist(sl_outline *outline, const sl_xy *flat, int a, int b, double farthest) {
    sl_ring *ring = &outline->ring;
    double before = sl_xy_side(flat[b], flat[b + 1], flat[a]);
    double after = sl_xy_side(flat[b], flat[b + 1], flat[a + 1]);
    double across =
        sl_xy_side(flat[a], flat[a + 1], flat[b]) * sl_xy_side(flat[a], flat[a + 1], flat[b + 1]);
    if (!(before * after < 0 && across < 0)) {
        return false;
    }
    double share = before / (before - after);
    sl_xy at = {flat[a].x + share * (flat[a + 1].x - flat[a].x),
                flat[a].y + share * (flat[a + 1].y - flat[a].y)};
    double between = loop_area(flat, ring->count, a + 1, b, at);
    double beyond = loop_area(flat, ring->count, b + 1, a + ring->count, at);
    if (fmin(between, beyond) > LARGEST_LOOP * fmax(between, beyond)) {
        return false;
    }
    sl_vec crossing = sl_vec_mix(ring->points[a], ring->points[a + 1], share);
    sl_ring_reverse(ring, a + 1, b);
    narrow(ring, b + 1, crossing, farthest);
    narrow(ring, a + 1, crossing, farthest);
    return true;
}

sl_code sl_twists_undo(sl_split *split, sl_outline *outline) {
    const sl_ring *given = &outline->ring;
    sl_outline trial = *outline;
    if (!sl_ring_open(&trial.ring, given->count + 2 * MOST_TWISTS, given->contour, split->arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < given->count; i++) {
        sl_ring_append(&trial.ring, given->points[i], given->sources[i]);
    }
    trial.ring.centre = given->centre;
    trial.ring.normal = given->normal;
    double farthest = FARTHEST * outline->size;
    if (split->options->tolerance > 0) {
        farthest = fmin(farthest, split->options->tolerance / 4);
    }
    sl_contacts contacts;
    bool going = true;
    for (int twists = 0; going; twists++) {
        sl_arena_mark mark = sl_arena_here(split->arena);
        const sl_xy *flat = sl_outline_flatten(&trial, split->arena);
        if (!flat) {
            return SL_ERROR_MEMORY;
        }
        SL_TRY(sl_contacts_first(flat, trial.ring.count, split->arena, &contacts));
        going = contacts.count && twists < MOST_TWISTS &&
                untwist(&trial, flat, contacts.edges[0], contacts.edges[1], farthest);
        sl_arena_rewind(split->arena, mark);
    }
    if (!contacts.count) {
        *outline = sl_outline_of(split, trial.ring);
    }
    return SL_OK;
}
