#include "loft/wall/around.h"

#include "loft/contact/passing.h"

sl_code sl_sweeps_index(const sl_wall_sweeps *list, sl_box_tree *tree) {
    sl_arena *scratch = list->owners->wall->loft->fit->scratch;
    sl_box *boxes = SL_NEW(scratch, sl_box, list->count);
    for (int k = 0; boxes && k < list->count; k++) {
        boxes[k] = list->sweeps[k].box;
    }
    return boxes && sl_box_tree_build(tree, boxes, list->count, scratch) ? SL_OK : SL_ERROR_MEMORY;
}

sl_surroundings sl_sweeps_around(const sl_wall_sweeps *list, sl_box_tree *tree, int index, double t,
                                 bool own_series) {
    const sl_sweep *sweep = &list->sweeps[index];
    const sl_loft *own = list->owners[index].wall->loft;
    sl_vec point = sl_sweep_point(sweep, t, 0.5);
    sl_vec at = {sl_vec_dot(point, sweep->axes[0]), sl_vec_dot(point, sweep->axes[1]),
                 sl_sweep_height(sweep, t)};
    sl_surroundings found = {
        sl_vec_step(point, sweep->axes[2], at.z - sl_vec_dot(point, sweep->axes[2])), 0, NULL};
    for (int cursor = 0, k; (k = sl_box_tree_next(tree, &(sl_box){at, at}, &cursor)) >= 0;) {
        const sl_sweep *other = &list->sweeps[k];
        const sl_loft *loft = list->owners[k].wall->loft;
        if (loft == own || (loft->series == own->series) != own_series ||
            at.z >= other->box.high.z || (own->fit->effort -= other->space->spans) <= 0) {
            continue;
        }
        if (sl_sweep_surrounds(other, sl_sweep_time(other, at.z), point)) {
            found.winding += loft->tube->sign;
            found.solid = loft->tube->sign > 0 ? &list->owners[k] : found.solid;
        }
    }
    return found;
}
