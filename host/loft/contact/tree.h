/* A fixed tree of boxes in space. */
#ifndef SL_LOFT_CONTACT_TREE_H
#define SL_LOFT_CONTACT_TREE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/box.h"

/* Nodes are stored depth first, so a subtree of n boxes is 2n - 1 nodes in a row. */
typedef struct {
    sl_box bounds;
    int size; /* of its subtree */
    int item; /* of a leaf */
} sl_box_node;

typedef struct {
    sl_box_node *nodes;
    int64_t work; /* boxes compared so far */
} sl_box_tree;

/* For one box or more. False if memory runs out. */
bool sl_box_tree_build(sl_box_tree *tree, const sl_box *boxes, int count, sl_arena *arena);

/* The index of the next box that meets `box`, or -1. `cursor` starts at 0. */
int sl_box_tree_next(sl_box_tree *tree, const sl_box *box, int *cursor);

#endif
