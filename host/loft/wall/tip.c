#include "loft/wall/tip.h"

#include "base/error.h"

#define LEAST_ROUNDNESS 0.3 /* below which a tip is pointed */
#define ELLIPSE_HANDLE 0.55 /* of a half axis: the Bezier handle of a quarter ellipse */
#define SHOULDER 0.7        /* of a tip's height */

/* Two frustums through the round profile would hold less than it; so much wider, they hold as much.
 */
#define SHOULDER_WIDTH 1.13

/* Gives the last row the tangent of the band behind it. */
static sl_code hold_straight(sl_wall *wall, int end) {
    sl_rib *last = sl_wall_end_rib(wall, end);
    const sl_rib *before = end ? last - 1 : last + 1;
    size_t length = sl_curve_length(wall->space);
    last->tangent = sl_wall_new_curve(wall);
    if (!last->tangent) {
        return SL_ERROR_MEMORY;
    }
    sl_curve_add(last->tangent, 1 / (last->u - before->u), last->curve, length);
    sl_curve_add(last->tangent, 1 / (before->u - last->u), before->curve, length);
    return SL_OK;
}

/* Shortens that tangent to the one of a quarter ellipse. */
static void fit_under_tip(sl_wall *wall, int end) {
    const sl_rib *tip = sl_wall_end_rib(wall, end);
    const sl_rib *row = end ? tip - 1 : tip + 1;
    sl_vec way = sl_vec_sub(sl_rib_centre(wall, tip), sl_rib_centre(wall, row));
    sl_vec tangent = sl_curve_get(wall->space, row->tangent, sl_curve_columns(wall->space));
    double handle = sl_vec_dot(tangent, row->normal) * (tip->u - row->u) / 3;
    double share = ELLIPSE_HANDLE * sl_vec_dot(way, row->normal) / handle;
    sl_curve_scale(row->tangent, fmin(share, 1), sl_curve_length(wall->space));
}

sl_code sl_wall_add_tip(sl_wall *wall, int end, const sl_tip *tip) {
    const sl_curve_space *space = wall->space;
    const sl_rib *last = sl_wall_end_rib(wall, end);
    bool holds = tip->guessed && wall->loft->row_count > 1 && wall->count > 1;
    SL_TRY(holds ? hold_straight(wall, end) : SL_OK);
    sl_rib rib = {
        .kind = SL_RIB_TIP, .curve = sl_wall_new_curve(wall), .tangent = sl_wall_new_curve(wall)};
    if (!rib.curve || !rib.tangent) {
        return SL_ERROR_MEMORY;
    }
    double speed = sl_tip_speed(tip->roundness);
    for (int j = 0; j <= sl_curve_columns(space); j++) {
        sl_vec offset = sl_vec_sub(sl_curve_get(space, last->curve, j), sl_rib_centre(wall, last));
        offset = sl_vec_step(offset, last->normal, -sl_vec_dot(offset, last->normal));
        double along = sl_vec_dot(offset, tip->axis);
        sl_vec across = sl_vec_step(offset, tip->axis, -along);
        sl_curve_set(space, rib.curve, j, sl_vec_step(tip->apex, tip->axis, tip->length * along));
        sl_curve_set(space, rib.tangent, j, sl_vec_scale(across, -speed));
    }
    if (tip->roundness < LEAST_ROUNDNESS) {
        rib.tangent = NULL;
    }
    wall->ends[end].meets = false;
    wall->ends[end].roundness = tip->roundness;
    sl_wall_extend(wall, end, rib);
    if (holds) {
        fit_under_tip(wall, end);
    }
    return SL_OK;
}

static sl_code add_shoulder(sl_wall *wall, int end) {
    const sl_curve_space *space = wall->space;
    const sl_rib *tip = sl_wall_end_rib(wall, end);
    const sl_rib *row = end ? tip - 1 : tip + 1;
    double roundness = wall->ends[end].roundness;
    double scale = SHOULDER_WIDTH * sqrt((1 - SHOULDER) * (1 + (roundness - 1) * SHOULDER));
    sl_rib rib = *tip;
    rib.u = (row->u + tip->u) / 2;
    rib.level = row->level + SHOULDER * (tip->level - row->level);
    rib.tangent = NULL;
    rib.curve = sl_wall_new_curve(wall);
    if (!rib.curve) {
        return SL_ERROR_MEMORY;
    }
    sl_vec rise = sl_vec_sub(sl_rib_centre(wall, tip), sl_rib_centre(wall, row));
    for (int j = 0; j <= sl_curve_columns(space); j++) {
        sl_vec point = sl_vec_mix(sl_curve_get(space, tip->curve, j),
                                  sl_curve_get(space, row->curve, j), scale);
        sl_curve_set(space, rib.curve, j, sl_vec_step(point, rise, SHOULDER + scale - 1));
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
    const sl_rib *outermost = sl_wall_end_rib(wall, end);
    sl_wall_end flat = {.meets = wall->ends[end].meets,
                        .extension = sl_vec_scale(outermost->normal, height_of(wall, outermost))};
    if (!flat.meets) {
        flat.extension = sl_loft_extension(wall->loft, end);
    }
    while (sl_wall_end_rib(wall, end)->kind != SL_RIB_ROW) {
        sl_wall_remove(wall, end ? wall->count - 1 : 0);
    }
    wall->ends[end] = flat;
}
