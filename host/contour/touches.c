#include "contour/touches.h"

#include <limits.h>

#include "contour/boxes.h"
#include "contour/edge_pairs.h"
#include "contour/ranks.h"

enum {
    EFFORT_A_POINT = 256 /* box comparisons; a ring that takes more is left to the overlay */
};

/* Lists the touches, as far as there is room for one a point: each key is an edge plus the share of
 * it at which the point lies. Returns their number. */
static int find_touches(const sl_xy *flat, int count, sl_rect_tree *edges, sl_rank *touches) {
    int found = 0;
    for (int i = 0; i < count && edges->work < (int64_t)EFFORT_A_POINT * count; i++) {
        sl_rect at = sl_rect_of(flat[i], flat[i]);
        for (int e = -1; found < count && (e = sl_rect_tree_next(edges, at, e + 1)) != INT_MAX;) {
            sl_xy edge = sl_xy_sub(flat[e + 1], flat[e]);
            double share = sl_xy_dot(sl_xy_sub(flat[i], flat[e]), edge) / sl_xy_dot(edge, edge);
            if (share > 1e-6 && share < 1 - 1e-6 &&
                sl_edge_side(flat[e], flat[e + 1], flat[i]) == 0) {
                touches[found++] = (sl_rank){e + share, i};
            }
        }
    }
    return found;
}

sl_code sl_touches_mark(sl_split *split, sl_outline *outline) {
    sl_ring given = outline->ring;
    const sl_xy *flat = sl_outline_flatten(outline, split->arena);
    sl_rank *touches = SL_NEW(split->arena, sl_rank, given.count);
    sl_rect_tree edges;
    if (!flat || !touches || !sl_rect_tree_open(&edges, given.count, split->arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int e = 0; e < given.count; e++) {
        edges.leaves[e] =
            sl_rect_widen(sl_rect_of(flat[e], flat[e + 1]), SL_ON_EDGE * outline->size);
    }
    sl_rect_tree_refit(&edges);
    int count = find_touches(flat, given.count, &edges, touches);
    if (!count) {
        return SL_OK;
    }
    sl_ranks_sort(touches, count);
    sl_ring *ring = &outline->ring;
    ring->count = 0;
    ring->points = SL_NEW(split->arena, sl_vec, given.count + count);
    ring->sources = SL_NEW(split->arena, int, given.count + count);
    if (!ring->points || !ring->sources) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0, k = 0; i < given.count; i++) {
        sl_ring_append(ring, given.points[i], given.sources[i]);
        for (; k < count && touches[k].key < i + 1; k++) {
            if (k == 0 || touches[k].key != touches[k - 1].key) {
                sl_ring_append(ring, given.points[touches[k].index],
                               given.sources[touches[k].index]);
            }
        }
    }
    return SL_OK;
}
