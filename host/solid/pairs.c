#include "solid/pairs.h"

#include "contour/ranks.h"

/* The sweep runs askew, so that the boxes of one slice are spread out along it. */
static double place(sl_vec point) {
    return sl_vec_dot(point, (sl_vec){0.53, 0.31, 0.79});
}

sl_code sl_pairs_visit(const sl_box *boxes, int count, sl_arena *arena, sl_pair_visitor *visit,
                       void *context) {
    sl_rank *ranks = SL_NEW(arena, sl_rank, count);
    if (!ranks) {
        return SL_ERROR_MEMORY;
    }
    int used = 0;
    for (int i = 0; i < count; i++) {
        if (isfinite(place(boxes[i].low)) && isfinite(place(boxes[i].high))) {
            ranks[used++] = (sl_rank){place(boxes[i].low), i};
        }
    }
    sl_ranks_sort(ranks, used);
    for (int a = 0; a < used; a++) {
        const sl_box *box = &boxes[ranks[a].index];
        double end = place(box->high);
        for (int b = a + 1; b < used && ranks[b].key <= end; b++) {
            if (sl_box_meet(box, &boxes[ranks[b].index])) {
                visit(context, ranks[a].index, ranks[b].index);
            }
        }
    }
    return SL_OK;
}
