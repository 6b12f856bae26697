#include "loft/row.h"

#define TIGHT_PER 0.25

bool sl_row_allocate(sl_row *row, int count, sl_arena *arena) {
    row->count = count;
    row->t = SL_NEW(arena, double, count);
    row->points = SL_NEW(arena, sl_vec, count);
    row->sources = SL_NEW(arena, int, count);
    if (row->tight && !(row->tight = SL_NEW_ZEROED(arena, bool, count))) {
        return false;
    }
    if (row->weights && !(row->weights = SL_NEW(arena, double, count))) {
        return false;
    }
    return row->t && row->points && row->sources;
}

void sl_row_shift(sl_row *row, double shift) {
    int first = sl_parameters_wrap(row->t, row->count, sl_snap(shift));
    sl_rotate(row->t, row->count, sizeof *row->t, first);
    sl_rotate(row->points, row->count, sizeof *row->points, first);
    sl_rotate(row->sources, row->count, sizeof *row->sources, first);
    if (row->tight) {
        sl_rotate(row->tight, row->count, sizeof *row->tight, first);
    }
    if (row->weights) {
        sl_rotate(row->weights, row->count, sizeof *row->weights, first);
    }
}

sl_windows sl_row_windows(const sl_row *row, int degree, double per, sl_arena *arena) {
    int count = row->count > 1 ? sl_window_count(row->count, degree, row->closed) : 0;
    sl_windows windows = {count, SL_NEW(arena, sl_window, count)};
    for (int i = 0; windows.items && i < count; i++) {
        bool tight = row->tight && row->tight[row->closed ? i : i + (degree + 1) / 2];
        double freedom = tight ? SL_MIN(per, TIGHT_PER) : per;
        windows.items[i] = row->closed ? sl_window_closed(row->t, row->count, i, degree, freedom)
                                       : sl_window_open(row->t, i, degree, freedom);
    }
    return windows;
}
