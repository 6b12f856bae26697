#include "contour/boxes.h"

#include <limits.h>

bool sl_rect_tree_open(sl_rect_tree *boxes, int count, sl_arena *arena) {
    int size = 1;
    while (size < count) {
        size *= 2;
    }
    sl_rect *nodes = SL_NEW(arena, sl_rect, 2 * size);
    if (!nodes) {
        return false;
    }
    for (int k = 0; k < 2 * size; k++) {
        nodes[k] = SL_RECT_EMPTY;
    }
    *boxes = (sl_rect_tree){.size = size, .nodes = nodes, .leaves = nodes + size};
    return true;
}

void sl_rect_tree_refit(sl_rect_tree *boxes) {
    for (int k = boxes->size - 1; k > 0; k--) {
        boxes->nodes[k] = sl_rect_join(boxes->nodes[2 * k], boxes->nodes[2 * k + 1]);
    }
}

void sl_rect_tree_set(sl_rect_tree *boxes, int index, sl_rect box) {
    boxes->leaves[index] = box;
    for (int k = (boxes->size + index) / 2; k > 0; k /= 2) {
        boxes->nodes[k] = sl_rect_join(boxes->nodes[2 * k], boxes->nodes[2 * k + 1]);
    }
}

int sl_rect_tree_next(sl_rect_tree *boxes, sl_rect box, int from) {
    if (from >= boxes->size) {
        return INT_MAX;
    }
    /* Dropping a node's trailing zeros climbs to the largest subtree that starts where it does. */
    unsigned node = boxes->size + from;
    node >>= __builtin_ctz(node);
    for (;;) {
        boxes->work++;
        if (!sl_rect_meets(boxes->nodes[node], box)) {
            node = (node + 1) >> __builtin_ctz(node + 1);
            if (node == 1) {
                return INT_MAX;
            }
        } else if (node < (unsigned)boxes->size) {
            node *= 2;
        } else {
            return (int)node - boxes->size;
        }
    }
}

double sl_rect_order(sl_rect box, sl_rect bounds) {
    enum {
        BITS = 24
    };
    double width = SL_MAX(bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y);
    double scale = width > 0 ? ((1 << BITS) - 1) / width : 0;
    uint64_t x = (uint64_t)(((box.low.x + box.high.x) / 2 - bounds.low.x) * scale);
    uint64_t y = (uint64_t)(((box.low.y + box.high.y) / 2 - bounds.low.y) * scale);
    uint64_t code = 0;
    for (int bit = 0; bit < BITS; bit++) {
        code |= (x >> bit & 1) << 2 * bit | (y >> bit & 1) << (2 * bit + 1);
    }
    return ldexp((double)code, -2 * BITS);
}
