#include "loft/outline.h"

sl_outline sl_outline_trace(const sl_row *row, sl_view view, int count, sl_arena *arena) {
    sl_vec *samples = SL_NEW(arena, sl_vec, count);
    float *values = SL_NEW(arena, float, 6 * count);
    if (!samples || !values) {
        return (sl_outline){0};
    }
    sl_row_sample(row, count, samples);
    sl_outline outline = {count, values + count, values + 4 * count};
    double scale = 1 / view.length;
    for (int k = 0; k < count; k++) {
        sl_vec point = sl_vec_sub(samples[k], row->centre);
        float *x = outline.x + k;
        float *y = outline.y + k;
        x[-count] = x[0] = x[count] = (float)(sl_vec_dot(point, view.axes[0]) * scale);
        y[-count] = y[0] = y[count] = (float)(sl_vec_dot(point, view.axes[1]) * scale);
    }
    return outline;
}
