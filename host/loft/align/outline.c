#include "loft/align/outline.h"

sl_outline sl_outline_trace(const sl_outline *like, int count, sl_arena *arena) {
    sl_vec *samples = SL_NEW(arena, sl_vec, count);
    float *values = SL_NEW(arena, float, 6 * count);
    if (!samples || !values) {
        return (sl_outline){0};
    }
    sl_row_sample(like->row, count, samples);
    sl_outline outline = *like;
    outline.count = count;
    outline.x = values + count;
    outline.y = values + 4 * count;
    double scale = 1 / like->unit;
    for (int k = 0; k < count; k++) {
        sl_vec point = sl_vec_sub(samples[k], like->row->centre);
        float *x = outline.x + k;
        float *y = outline.y + k;
        x[-count] = x[0] = x[count] = (float)(sl_vec_dot(point, like->axes[0]) * scale);
        y[-count] = y[0] = y[count] = (float)(sl_vec_dot(point, like->axes[1]) * scale);
    }
    return outline;
}

bool sl_outline_normalise(sl_outline *outline) {
    double length = 0;
    for (int k = 0; k < outline->count; k++) {
        double x = outline->x[k + 1] - outline->x[k];
        double y = outline->y[k + 1] - outline->y[k];
        length += sqrt(x * x + y * y);
    }
    if (!(length > 1e-30)) {
        return false;
    }
    float scale = (float)(1 / length);
    for (int k = -outline->count; k < 2 * outline->count; k++) {
        outline->x[k] *= scale;
        outline->y[k] *= scale;
    }
    outline->unit *= length;
    return true;
}
