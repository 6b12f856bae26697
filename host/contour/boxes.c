#include "contour/boxes.h"

#include <limits.h>

bool sl_boxes_open(sl_boxes *boxes, int count, sl_arena *arena) {
    int size = 1;
    while (size < count) {
        size *= 2;
    }
    sl_box *nodes = SL_NEW(arena, sl_box, 2 * size);
    if (!nodes) {
        return false;
    }
    for (int k = 0; k < 2 * size; k++) {
        nodes[k] = SL_BOX_EMPTY;
    }
    *boxes = (sl_boxes){.size = size, .nodes = nodes, .leaves = nodes + size};
    return true;
}

void sl_boxes_refit(sl_boxes *boxes) {
    for (int k = boxes->size - 1; k > 0; k--) {
        boxes->nodes[k] = sl_box_join(boxes->nodes[2 * k], boxes->nodes[2 * k + 1]);
    }
}

void sl_boxes_set(sl_boxes *boxes, int index, sl_box box) {
    boxes->leaves[index] = box;
    for (int k = (boxes->size + index) / 2; k > 0; k /= 2) {
        boxes->nodes[k] = sl_box_join(boxes->nodes[2 * k], boxes->nodes[2 * k + 1]);
    }
}

int sl_boxes_next(sl_boxes *boxes, sl_box box, int from) {
    if (from >= boxes->size) {
        return INT_MAX;
    }
    /* Dropping a node's trailing zeros climbs to the largest subtree that starts where it does. */
    unsigned node = boxes->size + from;
    node >>= __builtin_ctz(node);
    for (;;) {
        boxes->work++;
        if (!sl_box_meets(boxes->nodes[node], box)) {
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

double sl_box_order(sl_box box, sl_box bounds) {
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
