#include "loft/align/outline.h"

/* The last point at or before each v = k / count, or -1, in points[count + 1], which is zeroed.
 * Each point marks the first sample that it precedes, which unlike a search needs no branch. */
static void locate_samples(const sl_row *row, int count, int *points) {
    for (int i = 0; i < row->count; i++) {
        points[count - (int)((1 - row->t[i]) * count)] = i + 1;
    }
    for (int k = 0, last = 0; k < count; k++) {
        last = SL_MAX(last, points[k]);
        points[k] = last - 1;
    }
}

sl_outline sl_outline_trace(const sl_outline *like, int count, sl_arena *arena) {
    const sl_row *row = like->row;
    int *points = SL_NEW_ZEROED(arena, int, count + 1);
    float *values = SL_NEW(arena, float, 6 * count);
    if (!points || !values) {
        return (sl_outline){0};
    }
    locate_samples(row, count, points);
    sl_outline outline = *like;
    outline.count = count;
    outline.x = values + count;
    outline.y = values + 4 * count;
    double scale = 1 / like->unit;
    for (int k = 0; k < count; k++) {
        int edge = points[k] < 0 ? row->count - 1 : points[k];
        double along = (double)k / count - sl_cyclic(row->t, row->count, points[k]);
        sl_vec point = sl_vec_step(sl_vec_sub(row->points[edge], row->centre),
                                   sl_row_edge(row, edge), along / sl_row_step(row, edge));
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
