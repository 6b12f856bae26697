#include "loft/wall/between.h"

enum {
    SMOOTHINGS = 16
};

sl_code sl_band_middle(const sl_wall *wall, int i, sl_rib_kind kind, sl_rib *middle) {
    const sl_curve_space *space = wall->space;
    const sl_rib *rib = &wall->ribs[i];
    *middle = (sl_rib){.kind = kind,
                       .row = rib->row,
                       .level = rib->level + 0.5,
                       .u = (rib[0].u + rib[1].u) / 2,
                       .normal = sl_vec_unit(sl_vec_add(rib[0].normal, rib[1].normal)),
                       .curve = sl_wall_new_curve(wall)};
    if (!middle->curve) {
        return SL_ERROR_MEMORY;
    }
    sl_vec centre = sl_vec_mix(sl_rib_centre(wall, rib), sl_rib_centre(wall, rib + 1), 0.5);
    for (int j = 0; j <= sl_curve_columns(space); j++) {
        sl_vec point = sl_vec_mix(sl_curve_get(space, rib[0].curve, j),
                                  sl_curve_get(space, rib[1].curve, j), 0.5);
        double off =
            kind == SL_RIB_HALFWAY ? sl_vec_dot(sl_vec_sub(point, centre), middle->normal) : 0;
        sl_curve_set(space, middle->curve, j, sl_vec_step(point, middle->normal, -off));
    }
    return SL_OK;
}

void sl_rib_smooth(const sl_wall *wall, const double *shelter, sl_rib *rib) {
    const sl_curve_space *space = wall->space;
    for (int pass = 0; pass < SMOOTHINGS; pass++) {
        for (int j = 0; j < space->spans; j++) {
            if (shelter[j] == 1) {
                continue;
            }
            sl_vec mean =
                sl_vec_mix(sl_curve_get(space, rib->curve, sl_curve_step(space, j, -1)),
                           sl_curve_get(space, rib->curve, sl_curve_step(space, j, 1)), 0.5);
            sl_vec point = sl_curve_get(space, rib->curve, j);
            sl_curve_set(space, rib->curve, j, sl_vec_mix(mean, point, (1 + shelter[j]) / 2));
        }
    }
    sl_curve_wrap(space, rib->curve);
}
