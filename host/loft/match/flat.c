#include "loft/match/flat.h"

#include "base/dispatch.h"

SL_DISPATCHED static void project(const sl_row *row, const sl_vec axes[2], sl_xy *restrict points) {
    sl_plane plane = {row->centre, {axes[0], axes[1]}};
    const sl_vec *given = row->points;
    for (int i = 0, count = row->count; i < count; i++) {
        points[i] = sl_plane_project(&plane, given[i]);
    }
}

void sl_row_flatten(const sl_row *row, const sl_vec axes[2], sl_xy *points, double *places) {
    project(row, axes, points);
    sl_parameters(row->points, row->count, true, 1, places);
    points[row->count] = points[0];
    places[row->count] = 1;
}

bool sl_flat_row_make(const sl_row *row, const sl_vec axes[2], sl_arena *arena, sl_flat_row *flat) {
    *flat = (sl_flat_row){.row = row,
                          .count = row->count,
                          .points = SL_NEW(arena, sl_xy, row->count + 1),
                          .places = SL_NEW(arena, double, row->count + 1)};
    if (!flat->points || !flat->places) {
        return false;
    }
    sl_row_flatten(row, axes, flat->points, flat->places);
    return true;
}
