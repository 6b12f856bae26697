#include "loft/model/row.h"

#include "kernels/bspline.h"

#define TIGHT_PER 0.25
/* A shared row has no spare knots to make up for one at the edge of its window. */
#define SHARED_PER 0.7

bool sl_row_allocate(sl_row *row, int count, sl_arena *arena) {
    row->count = count;
    row->t = SL_NEW(arena, double, count);
    row->points = SL_NEW(arena, sl_vec, count);
    row->sources = SL_NEW(arena, int, count);
    row->marks = SL_NEW_ZEROED(arena, uint8_t, count);
    return row->t && row->points && row->sources && row->marks;
}

void sl_row_shift(sl_row *row, double shift) {
    int first = sl_parameters_wrap(row->t, row->count, sl_snap(shift));
    sl_rotate(row->t, row->count, sizeof *row->t, first);
    sl_rotate(row->points, row->count, sizeof *row->points, first);
    sl_rotate(row->sources, row->count, sizeof *row->sources, first);
    sl_rotate(row->marks, row->count, sizeof *row->marks, first);
}

int sl_row_edge_at(const sl_row *row, double t) {
    int last = SL_MAX(sl_row_edges(row) - 1, 0);
    return row->closed && t < row->t[0] ? last : sl_bisect(row->t, last + 1, t);
}

sl_vec sl_row_point_at(const sl_row *row, double t) {
    int i = sl_row_edge_at(row, t);
    double along = t < row->t[i] ? t + 1 - row->t[i] : t - row->t[i];
    return sl_vec_step(row->points[i], sl_row_edge(row, i), along / sl_row_step(row, i));
}

bool sl_row_has_mark(const sl_row *row, int mark) {
    int all = 0;
    for (int i = 0; i < row->count; i++) {
        all |= row->marks[i];
    }
    return (all & mark) != 0;
}

sl_windows sl_row_windows(const sl_row *row, int degree, double per, sl_arena *arena) {
    int count = row->count > 1 ? sl_window_count(row->count, degree, row->closed) : 0;
    sl_windows windows = {count, SL_NEW(arena, sl_window, count)};
    const uint8_t *marks = row->closed || !count ? row->marks : row->marks + (degree + 1) / 2;
    per = row->shared ? SL_MIN(per, SHARED_PER) : per;
    for (int i = 0; windows.items && i < count; i++) {
        double freedom = marks[i] & SL_MARK_TIGHT ? SL_MIN(per, TIGHT_PER) : per;
        windows.items[i] = row->closed ? sl_window_closed(row->t, row->count, i, degree, freedom)
                                       : sl_window_open(row->t, i, degree, freedom);
    }
    return windows;
}
