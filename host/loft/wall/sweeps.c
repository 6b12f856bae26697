#include "loft/wall/sweeps.h"

#include <string.h>

#include "base/error.h"
#include "kernels/bspline.h"
#include "loft/contact/frame.h"
#include "loft/wall/stretch.h"

/* Where a hook of a rough contour flattens into its neighbour, it leaves a speck of a loop. One
 * that is smaller than these shares of the tolerance and of the mean edge is not worth a rib or a
 * ledge. */
#define LOOP_OF_TOLERANCE 0.1
#define LOOP_OF_EDGE 0.05

static void reverse(sl_sweep *sweep) {
    sl_sweep given = *sweep;
    sweep->made[0] = given.made[1];
    sweep->made[1] = given.made[0];
    for (int k = 0; k < sweep->order; k++) {
        memcpy(sweep->weights[k], given.weights[sweep->order - 1 - k], sizeof sweep->weights[k]);
        sweep->heights[k] = given.heights[sweep->order - 1 - k];
    }
}

static void add(sl_wall_sweeps *list, sl_sweep sweep, double from, double to,
                sl_sweep_owner owner) {
    owner.reversed = to < from;
    if (owner.reversed) {
        reverse(&sweep);
    }
    sweep.box.low.z = SL_MIN(from, to);
    sweep.box.high.z = SL_MAX(from, to);
    list->owners[list->count] = owner;
    list->sweeps[list->count++] = sweep;
}

/* The part of band i from u = `from` to `to`, which is one polynomial. */
static sl_sweep piece_of(const sl_wall *wall, int i, double from, double to) {
    const sl_rib *rib = &wall->ribs[i];
    const sl_stretch *stretch = rib->band.stretch;
    int degree = stretch->degree;
    int span = sl_span(stretch->knots, stretch->rows, degree, from);
    sl_sweep sweep = {.space = wall->space,
                      .curves = stretch->net + span * sl_curve_length(wall->space),
                      .order = degree + 1,
                      .fresh = !rib->band.checked};
    const sl_row *row = rib->row->ring->pole ? rib[1].row : rib->row;
    double level = (rib[0].level + rib[1].level) / 2;
    if (sl_band_is_tip(wall, i)) {
        level = sl_loft_slice(wall->loft, row);
    }
    sl_sweep_face(wall->loft, row, level, &sweep);
    if (wall->loft->rough) {
        double edge = row->perimeter / sl_row_fitted_count(row);
        sweep.least_loop = SL_MIN(LOOP_OF_TOLERANCE * row->tolerance, LOOP_OF_EDGE * edge);
    }
    for (int k = 0; k <= degree; k++) {
        double arguments[SL_MAX_DEGREE_U];
        for (int a = 0; a < degree; a++) {
            arguments[a] = a < degree - k ? from : to;
        }
        sl_blossom(stretch->knots + span + degree, degree, arguments, 0, sweep.weights[k]);
        sl_vec centre = sl_sweep_control(&sweep, sweep.weights[k], sl_curve_columns(wall->space));
        double share = (from + (to - from) * k / degree - rib[0].u) / (rib[1].u - rib[0].u);
        sweep.heights[k] = sl_fit_height(wall->loft->fit, centre,
                                         rib[0].level + share * (rib[1].level - rib[0].level));
    }
    return sweep;
}

/* A row is known to be valid, and a point has nothing to cross. */
static bool is_made(const sl_wall *wall, int i) {
    bool is_apex = wall->ribs[i].kind == SL_RIB_TIP && (i == 0 || i == wall->count - 1);
    return wall->ribs[i].kind != SL_RIB_ROW && !is_apex;
}

static void add_band(sl_wall_sweeps *list, sl_wall *wall, int i) {
    sl_rib *rib = &wall->ribs[i];
    sl_band *band = &rib->band;
    int first = list->count;
    band->box = band->checked ? band->box : SL_BOX_EMPTY;
    double to = rib[0].u;
    while (to < rib[1].u) {
        double from = to;
        to = sl_stretch_piece_end(band->stretch, from, rib[1].u);
        sl_sweep sweep = piece_of(wall, i, from, to);
        sweep.made[0] = from > rib[0].u || is_made(wall, i);
        sweep.made[1] = to < rib[1].u || is_made(wall, i + 1);
        if (!band->checked && wall->loft->fit->tubes.count > 1) {
            sl_sweep_bound(&sweep);
            band->box = sl_box_join(band->box, sweep.box);
        }
        add(list, sweep, sweep.heights[0], sweep.heights[sweep.order - 1],
            (sl_sweep_owner){wall, i, -1, false});
    }
    for (sl_sweep *sweep = list->sweeps + first; sweep < list->sweeps + list->count; sweep++) {
        sweep->box = (sl_box){{band->box.low.x, band->box.low.y, sweep->box.low.z},
                              {band->box.high.x, band->box.high.y, sweep->box.high.z}};
    }
    band->checked = true;
}

/* The level that the cap of a drawn-out end lies at. NaN if no slice lies that way. */
static double level_of_cap(const sl_wall *wall, const sl_rib *rib, int end) {
    const sl_fit *fit = wall->loft->fit;
    int beyond = (int)rib->level + (end ? 1 : -1);
    if (beyond < 0 || beyond >= fit->slice_count ||
        sl_vec_length(fit->slices[beyond].normal) == 0) {
        return NAN;
    }
    sl_vec way = sl_vec_sub(fit->slices[beyond].centre, fit->slices[(int)rib->level].centre);
    double share = sl_vec_length(wall->ends[end].extension) / fabs(sl_vec_dot(way, rib->normal));
    return rib->level + (end ? 1 : -1) * SL_MIN(share, 0.5);
}

/* Among parallel slices a drawn-out end stands still in the plane. */
static sl_code add_end(sl_wall_sweeps *list, sl_wall *wall, int end) {
    const sl_fit *fit = wall->loft->fit;
    int i = end ? wall->count - 1 : 0;
    const sl_rib *rib = &wall->ribs[i];
    sl_vec extension = wall->ends[end].extension;
    double level = fit->tubes.parallel ? rib->level : level_of_cap(wall, rib, end);
    if (fit->tubes.count == 1 || sl_vec_length(extension) == 0 || isnan(level)) {
        return SL_OK;
    }
    sl_vec centre = sl_rib_centre(wall, rib);
    sl_sweep sweep = {.space = wall->space,
                      .curves = rib->curve,
                      .order = 1,
                      .weights = {{1, 0}, {0, 1}},
                      .heights = {sl_fit_height(fit, centre, rib->level),
                                  sl_fit_height(fit, sl_vec_add(centre, extension), level)},
                      .made = {false, true},
                      .fresh = !wall->ends[end].checked,
                      .known = true};
    if (!fit->tubes.parallel) {
        size_t length = sl_curve_length(wall->space);
        double *curves = SL_NEW_ZEROED(fit->scratch, double, 2 * length);
        if (!curves) {
            return SL_ERROR_MEMORY;
        }
        memcpy(curves, rib->curve, length * sizeof *curves);
        for (int j = 0; j <= sl_curve_columns(wall->space); j++) {
            sl_vec point = sl_vec_add(sl_curve_get(wall->space, curves, j), extension);
            sl_curve_set(wall->space, curves + length, j, point);
        }
        sweep.curves = curves;
        sweep.order = 2;
    }
    sl_sweep_face(wall->loft, rib->row, level, &sweep);
    sl_sweep_bound(&sweep);
    wall->ends[end].checked = true;
    add(list, sweep, sweep.heights[0], sweep.heights[1], (sl_sweep_owner){wall, i, end, false});
    return SL_OK;
}

sl_code sl_walls_list_sweeps(sl_wall *walls, int count, sl_wall_sweeps *list) {
    const sl_fit *fit = walls->loft->fit;
    size_t pieces = fit->options->degree_u % 2 ? 1 : 2; /* of a band */
    size_t most = 0;
    for (int k = 0; k < count; k++) {
        most += pieces * (size_t)walls[k].count + 2;
    }
    *list = (sl_wall_sweeps){0, SL_NEW(fit->scratch, sl_sweep, most),
                             SL_NEW(fit->scratch, sl_sweep_owner, most)};
    if (!list->sweeps || !list->owners) {
        return SL_ERROR_MEMORY;
    }
    for (sl_wall *wall = walls; wall < walls + count; wall++) {
        for (int i = 0; i + 1 < wall->count; i++) {
            if (!wall->ribs[i].band.cut) {
                add_band(list, wall, i);
            }
        }
        SL_TRY(add_end(list, wall, 0));
        SL_TRY(add_end(list, wall, 1));
    }
    return SL_OK;
}
