#include "loft/blend/layers.h"

#include "contour/plane.h"

const sl_slice_rows **sl_fit_list_rows(const sl_fit *fit) {
    const sl_slice_rows **lists =
        SL_NEW_ZEROED(fit->scratch, const sl_slice_rows *, fit->slice_count);
    for (const sl_loft *loft = fit->lofts; lists && loft < fit->lofts + fit->tubes.count; loft++) {
        sl_slice_rows *items = SL_NEW(fit->scratch, sl_slice_rows, loft->row_count);
        if (!items) {
            return NULL;
        }
        for (int r = 0; r < loft->row_count; r++) {
            const sl_slice_rows **list = &lists[loft->tube->first_slice + r];
            items[r] = (sl_slice_rows){loft, &loft->rows[r], *list};
            *list = &items[r];
        }
    }
    return lists;
}

double sl_slice_depth(const sl_slice_rows *rows, sl_vec point) {
    double least = INFINITY;
    bool inside = false;
    for (; rows; rows = rows->next) {
        const sl_row *row = rows->row;
        sl_plane plane = sl_plane_across(point, row->forward);
        sl_xy centre = sl_plane_project(&plane, row->centre);
        if (sl_xy_distance(centre, (sl_xy){0, 0}) > least + row->perimeter / 2) {
            continue;
        }
        sl_xy from = sl_plane_project(&plane, row->points[row->count - 1]);
        for (int i = 0; i < row->count; i++) {
            sl_xy to = sl_plane_project(&plane, row->points[i]);
            sl_xy edge = sl_xy_sub(to, from);
            double share = -sl_xy_dot(from, edge) / (sl_xy_dot(edge, edge) + DBL_MIN);
            sl_xy nearest = sl_xy_step(from, edge, SL_MIN(SL_MAX(share, 0), 1));
            least = fmin(least, sl_xy_distance(nearest, (sl_xy){0, 0}));
            inside ^= (from.y > 0) != (to.y > 0) && (sl_xy_cross(from, to) > 0) == (to.y > 0);
            from = to;
        }
    }
    return inside ? least : -least;
}
