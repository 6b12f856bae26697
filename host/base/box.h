/* Boxes in space, along the axes. */
#ifndef SL_BASE_BOX_H
#define SL_BASE_BOX_H

#include <stdbool.h>

#include "base/vector.h"

typedef struct {
    sl_vec low, high;
} sl_box;

#define SL_BOX_EMPTY ((sl_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline sl_box sl_box_join(sl_box a, sl_box b) {
    return (sl_box){
        {SL_MIN(a.low.x, b.low.x), SL_MIN(a.low.y, b.low.y), SL_MIN(a.low.z, b.low.z)},
        {SL_MAX(a.high.x, b.high.x), SL_MAX(a.high.y, b.high.y), SL_MAX(a.high.z, b.high.z)}};
}

static inline sl_box sl_box_add(sl_box a, sl_vec point) {
    return sl_box_join(a, (sl_box){point, point});
}

static inline sl_box sl_box_widen(sl_box a, double across, double along) {
    sl_vec step = {across, across, along};
    return (sl_box){sl_vec_sub(a.low, step), sl_vec_add(a.high, step)};
}

static inline bool sl_box_meet(const sl_box *a, const sl_box *b) {
    return a->low.z <= b->high.z && b->low.z <= a->high.z && a->low.x <= b->high.x &&
           b->low.x <= a->high.x && a->low.y <= b->high.y && b->low.y <= a->high.y;
}

static inline double sl_box_diagonal(sl_box box) {
    return sl_vec_distance(box.low, box.high);
}

#endif
