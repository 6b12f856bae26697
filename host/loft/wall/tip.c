#include "loft/wall/tip.h"

#include "base/error.h"

#define LEAST_ROUNDNESS 0.3 /* below which a tip is pointed */
#define SHOULDER 0.7        /* of a tip's height */

/* On a ball, a spline that is parametrised by chord length arrives at the pole with about this
 * power of the roundness, times the last radius over the last chord. */
#define SPEED_POWER 0.65

sl_code sl_wall_add_tip(sl_wall *wall, int end, sl_vec apex, double roundness) {
    const sl_curve_space *space = wall->space;
    const sl_rib *last = sl_wall_end_rib(wall, end);
    sl_rib rib = {
        .kind = SL_RIB_TIP, .curve = sl_wall_new_curve(wall), .tangent = sl_wall_new_curve(wall)};
    if (!rib.curve || !rib.tangent) {
        return SL_ERROR_MEMORY;
    }
    double speed = pow(roundness, SPEED_POWER);
    for (int j = 0; j <= sl_curve_columns(space); j++) {
        sl_vec inwards = sl_vec_sub(sl_rib_centre(wall, last), sl_curve_get(space, last->curve, j));
        inwards = sl_vec_step(inwards, last->normal, -sl_vec_dot(inwards, last->normal));
        sl_curve_set(space, rib.curve, j, apex);
        sl_curve_set(space, rib.tangent, j, sl_vec_scale(inwards, speed));
    }
    if (roundness < LEAST_ROUNDNESS) {
        rib.tangent = NULL;
    }
    wall->ends[end].meets = false;
    wall->ends[end].roundness = roundness;
    sl_wall_extend(wall, end, rib);
    return SL_OK;
}

static sl_code add_shoulder(sl_wall *wall, int end) {
    const sl_curve_space *space = wall->space;
    const sl_rib *tip = sl_wall_end_rib(wall, end);
    const sl_rib *row = end ? tip - 1 : tip + 1;
    double roundness = wall->ends[end].roundness;
    double scale = sqrt((1 - SHOULDER) * (1 + (roundness - 1) * SHOULDER));
    sl_rib rib = *tip;
    rib.u = (row->u + tip->u) / 2;
    rib.level = row->level + SHOULDER * (tip->level - row->level);
    rib.tangent = NULL;
    rib.curve = sl_wall_new_curve(wall);
    if (!rib.curve) {
        return SL_ERROR_MEMORY;
    }
    sl_vec from = sl_rib_centre(wall, row);
    sl_vec centre = sl_vec_mix(from, sl_rib_centre(wall, tip), SHOULDER);
    for (int j = 0; j <= sl_curve_columns(space); j++) {
        sl_vec offset = sl_vec_sub(sl_curve_get(space, row->curve, j), from);
        sl_curve_set(space, rib.curve, j, sl_vec_step(centre, offset, scale));
    }
    sl_wall_insert(wall, end ? wall->count - 1 : 1, rib);
    return SL_OK;
}

sl_code sl_wall_add_shoulders(sl_wall *wall) {
    for (int end = 0; end < 2 && wall->degree == 1; end++) {
        if (sl_wall_end_rib(wall, end)->kind == SL_RIB_TIP &&
            wall->ends[end].roundness >= LEAST_ROUNDNESS) {
            SL_TRY(add_shoulder(wall, end));
        }
    }
    return SL_OK;
}

static double height_of(const sl_wall *wall, const sl_rib *rib) {
    return sl_vec_dot(sl_vec_sub(sl_rib_centre(wall, rib), rib->row->centre), rib->normal);
}

double sl_wall_end_height(const sl_wall *wall, int end) {
    return fabs(height_of(wall, sl_wall_end_rib(wall, end))) +
           sl_vec_length(wall->ends[end].extension);
}

void sl_wall_lower_end(sl_wall *wall, int end, double share) {
    const sl_curve_space *space = wall->space;
    for (sl_rib *rib = sl_wall_end_rib(wall, end); rib->kind != SL_RIB_ROW; rib += end ? -1 : 1) {
        sl_vec drop = sl_vec_scale(rib->normal, (1 - share) * height_of(wall, rib));
        for (int j = 0; j <= sl_curve_columns(space); j++) {
            sl_curve_set(space, rib->curve, j,
                         sl_vec_sub(sl_curve_get(space, rib->curve, j), drop));
        }
        double level = sl_loft_slice(wall->loft, rib->row);
        rib->level = level + share * (rib->level - level);
        sl_wall_touch(wall, (int)(rib - wall->ribs));
    }
    wall->ends[end].lowerings++;
}

void sl_wall_flatten_end(sl_wall *wall, int end) {
    const sl_loft *loft = wall->loft;
    const sl_rib *outermost = sl_wall_end_rib(wall, end);
    sl_wall_end flat = {.meets = wall->ends[end].meets,
                        .extension = sl_vec_scale(outermost->normal, height_of(wall, outermost))};
    if (!flat.meets) {
        flat.extension = sl_vec_scale(loft->tube->extension[end], 1 / loft->fit->unit);
    }
    while (sl_wall_end_rib(wall, end)->kind != SL_RIB_ROW) {
        sl_wall_remove(wall, end ? wall->count - 1 : 0);
    }
    wall->ends[end] = flat;
}
