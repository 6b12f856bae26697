#include "loft/wall/wall.h"

#include <string.h>

const sl_rib *sl_wall_neighbour(const sl_wall *wall, int i, int step) {
    if (i + step < 0 || i + step >= wall->count) {
        return NULL;
    }
    for (int k = SL_MIN(i, i + step); k < SL_MAX(i, i + step); k++) {
        if (wall->ribs[k].band.cut) {
            return NULL;
        }
    }
    return &wall->ribs[i + step];
}

static void forget_stretch(sl_wall *wall, int band) {
    const sl_stretch *stretch = band >= 0 ? wall->ribs[band].band.stretch : NULL;
    while (stretch && band > 0 && wall->ribs[band - 1].band.stretch == stretch) {
        band--;
    }
    for (; stretch && band < wall->count && wall->ribs[band].band.stretch == stretch; band++) {
        wall->ribs[band].band.stretch = NULL;
        wall->ribs[band].band.checked = false;
    }
}

void sl_wall_touch(sl_wall *wall, int i) {
    forget_stretch(wall, i - 1);
    forget_stretch(wall, i);
    /* The two ends of a loop are one rib. */
    if (wall->loft->tube->loop && (i == 0 || i == wall->count - 1)) {
        forget_stretch(wall, i ? 0 : wall->count - 2);
    }
}

sl_rib *sl_wall_insert(sl_wall *wall, int i, sl_rib rib) {
    forget_stretch(wall, SL_MAX(SL_MIN(i - 1, wall->count - 2), 0));
    memmove(wall->ribs + i + 1, wall->ribs + i, (size_t)(wall->count - i) * sizeof rib);
    wall->count++;
    rib.band = (sl_band){0};
    wall->ribs[i] = rib;
    return &wall->ribs[i];
}

void sl_wall_remove(sl_wall *wall, int i) {
    sl_wall_touch(wall, i);
    wall->count--;
    memmove(wall->ribs + i, wall->ribs + i + 1, (size_t)(wall->count - i) * sizeof *wall->ribs);
    wall->ribs[wall->count - 1].band = (sl_band){0};
}

void sl_wall_extend(sl_wall *wall, int end, sl_rib rib) {
    const sl_curve_space *space = wall->space;
    const sl_rib *last = sl_wall_end_rib(wall, end);
    double way = end ? 1 : -1;
    double width = 0;
    for (int j = 0; j < space->spans; j++) {
        width +=
            sl_vec_distance(sl_curve_get(space, last->curve, j), sl_curve_get(space, rib.curve, j));
    }
    width /= space->spans;
    sl_vec half_gap = wall->ends[end].extension;
    sl_vec rise = sl_vec_sub(sl_rib_centre(wall, &rib), sl_rib_centre(wall, last));
    double gaps = sl_vec_dot(rise, half_gap) / sl_vec_dot(half_gap, half_gap) / 2;
    rib.row = last->row;
    rib.normal = last->normal;
    rib.level = last->level + way * gaps;
    rib.u = last->u + way * width;
    if (rib.tangent) {
        sl_curve_scale(rib.tangent, way / width, sl_curve_length(space));
    }
    wall->ends[end].extension = (sl_vec){0, 0, 0};
    sl_wall_insert(wall, end ? wall->count : 0, rib);
}

sl_code sl_wall_refine(sl_wall *wall, sl_knots knots) {
    const sl_fit *fit = wall->loft->fit;
    const sl_curve_space *coarse = wall->space;
    const double **from = SL_NEW(fit->scratch, const double *, 2 * wall->count);
    double **to = SL_NEW(fit->scratch, double *, 2 * wall->count);
    wall->space = sl_curve_space_make(knots, coarse->degree, coarse->periodic, fit->arena);
    if (!from || !to || !wall->space) {
        return SL_ERROR_MEMORY;
    }
    int count = 0;
    for (int k = 0; k < 2 * wall->count; k++) {
        double **curve = k % 2 ? &wall->ribs[k / 2].tangent : &wall->ribs[k / 2].curve;
        if (!*curve) {
            continue;
        }
        from[count] = *curve;
        *curve = to[count] = sl_wall_new_curve(wall);
        if (!*curve) {
            return SL_ERROR_MEMORY;
        }
        sl_vec centre = sl_curve_get(coarse, from[count++], sl_curve_columns(coarse));
        sl_curve_set(wall->space, *curve, sl_curve_columns(wall->space), centre);
    }
    sl_curves_refine(coarse, from, wall->space, to, count);
    return SL_OK;
}

double *sl_wall_new_curve(const sl_wall *wall) {
    return SL_NEW_ZEROED(wall->loft->fit->arena, double, sl_curve_length(wall->space));
}
