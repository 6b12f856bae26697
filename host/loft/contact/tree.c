#include "loft/contact/tree.h"

#include "contour/ranks.h"

static sl_vec centre_of(sl_box box) {
    return sl_vec_mix(box.low, box.high, 0.5);
}

/* Sorts along the axis that tells the boxes apart best: where their centres spread most, for their
 * size. So the wide flat boxes of slices are sorted by height. */
static void sort_boxes(const sl_box *boxes, sl_rank *ranks, int count) {
    sl_box centres = SL_BOX_EMPTY;
    sl_vec size = {0, 0, 0};
    for (int i = 0; i < count; i++) {
        sl_box box = boxes[ranks[i].index];
        centres = sl_box_add(centres, centre_of(box));
        size = sl_vec_add(size, sl_vec_sub(box.high, box.low));
    }
    sl_vec spread = sl_vec_sub(centres.high, centres.low);
    spread = (sl_vec){spread.x / size.x, spread.y / size.y, spread.z / size.z};
    bool by_z = spread.z >= fmax(spread.x, spread.y);
    for (int i = 0; i < count; i++) {
        sl_vec centre = centre_of(boxes[ranks[i].index]);
        ranks[i].key = by_z ? centre.z : spread.y > spread.x ? centre.y : centre.x;
    }
    sl_ranks_sort(ranks, count);
}

bool sl_box_tree_build(sl_box_tree *tree, const sl_box *boxes, int count, sl_arena *arena) {
    int size = 2 * count - 1;
    sl_box_node *nodes = SL_NEW(arena, sl_box_node, size);
    sl_rank *ranks = SL_NEW(arena, sl_rank, count);
    if (!nodes || !ranks) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        ranks[i].index = i;
    }
    nodes[0].size = size;
    for (int k = 0; k < size; k++) {
        int leaves = (nodes[k].size + 1) / 2;
        if (leaves == 1) {
            nodes[k].item = ranks++->index;
            continue;
        }
        sort_boxes(boxes, ranks, leaves);
        int left = leaves / 2 * 2 - 1;
        nodes[k + 1].size = left;
        nodes[k + 1 + left].size = nodes[k].size - 1 - left;
    }
    for (int k = size - 1; k >= 0; k--) {
        sl_box_node *node = &nodes[k];
        node->bounds = node->size == 1 ? boxes[node->item]
                                       : sl_box_join(node[1].bounds, node[1 + node[1].size].bounds);
    }
    *tree = (sl_box_tree){.nodes = nodes};
    return true;
}

int sl_box_tree_next(sl_box_tree *tree, const sl_box *box, int *cursor) {
    while (*cursor < tree->nodes->size) {
        const sl_box_node *node = &tree->nodes[*cursor];
        bool meets = sl_box_meet(&node->bounds, box);
        tree->work++;
        *cursor += meets ? 1 : node->size;
        if (meets && node->size == 1) {
            return node->item;
        }
    }
    return -1;
}
