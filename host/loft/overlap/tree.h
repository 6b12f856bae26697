/* A fixed tree of boxes in space. */
#ifndef SL_LOFT_OVERLAP_TREE_H
#define SL_LOFT_OVERLAP_TREE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/vector.h"

typedef struct {
    sl_vec low, high;
} sl_bounds;

#define SL_BOUNDS_EMPTY                                                                            \
    ((sl_bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline sl_bounds sl_bounds_join(sl_bounds a, sl_bounds b) {
    return (sl_bounds){
        {SL_MIN(a.low.x, b.low.x), SL_MIN(a.low.y, b.low.y), SL_MIN(a.low.z, b.low.z)},
        {SL_MAX(a.high.x, b.high.x), SL_MAX(a.high.y, b.high.y), SL_MAX(a.high.z, b.high.z)}};
}

static inline sl_bounds sl_bounds_add(sl_bounds a, sl_vec point) {
    return sl_bounds_join(a, (sl_bounds){point, point});
}

static inline sl_bounds sl_bounds_widen(sl_bounds a, double across, double along) {
    sl_vec step = {across, across, along};
    return (sl_bounds){sl_vec_sub(a.low, step), sl_vec_add(a.high, step)};
}

static inline bool sl_bounds_meet(const sl_bounds *a, const sl_bounds *b) {
    return a->low.z <= b->high.z && b->low.z <= a->high.z && a->low.x <= b->high.x &&
           b->low.x <= a->high.x && a->low.y <= b->high.y && b->low.y <= a->high.y;
}

/* Nodes are stored depth first, so a subtree of n boxes is 2n - 1 nodes in a row. */
typedef struct {
    sl_bounds bounds;
    int size; /* of its subtree */
    int item; /* of a leaf */
} sl_bounds_node;

typedef struct {
    sl_bounds_node *nodes;
    int64_t work; /* boxes compared so far */
} sl_bounds_tree;

/* For one box or more. False if memory runs out. */
bool sl_bounds_tree_build(sl_bounds_tree *tree, const sl_bounds *boxes, int count, sl_arena *arena);

/* The index of the next box that meets `box`, or -1. `cursor` starts at 0. */
int sl_bounds_tree_next(sl_bounds_tree *tree, const sl_bounds *box, int *cursor);

#endif
