#include "loft/wall/ruling.h"

#define LEAST_CORRELATION                                                                          \
    0.2                /* of successive bends: 1 on a smooth wall, and -2/3 on pure noise          \
                        */
#define MOST_HELD 0.25 /* of a rough wall's ribs, beyond which it is ruled */

bool sl_fit_may_be_ruled(const sl_fit *fit) {
    const sl_options *options = fit->options;
    return fit->rough && options->creases && options->align &&
           options->method == SL_METHOD_MINIMAL && (fit->crowded || options->tolerance > 0);
}

/* How far rib i lies outside the line between its neighbours, at a column; with a square root, so
 * that a few bays do not outweigh the rest. */
static double bend_across(const sl_wall *wall, int i, int column) {
    const sl_curve_space *space = wall->space;
    const sl_rib *rib = &wall->ribs[i];
    sl_vec line = sl_vec_mix(sl_curve_get(space, rib[-1].curve, column),
                             sl_curve_get(space, rib[1].curve, column),
                             (rib[0].level - rib[-1].level) / (rib[1].level - rib[-1].level));
    sl_vec along = sl_vec_sub(sl_curve_get(space, rib->curve, sl_curve_step(space, column, 2)),
                              sl_curve_get(space, rib->curve, sl_curve_step(space, column, -2)));
    sl_vec outward = sl_vec_unit(sl_vec_cross(along, rib->normal));
    double bend = sl_vec_dot(sl_vec_sub(sl_curve_get(space, rib->curve, column), line), outward);
    return copysign(sqrt(fabs(bend)), bend);
}

bool sl_wall_bends_disagree(const sl_wall *wall) {
    double products = 0;
    double squares = 0;
    int count = sl_curve_distinct(wall->space);
    int first = sl_wall_end_closes(wall, 0);
    int end = wall->count - sl_wall_end_closes(wall, 1);
    for (int j = 0; end - first >= 4 && j < count; j += 1 + count / 48) {
        double last = bend_across(wall, first + 1, j);
        for (int i = first + 2; i + 1 < end; i++) {
            double bend = bend_across(wall, i, j);
            products += last * bend;
            squares += (last * last + bend * bend) / 2;
            last = bend;
        }
    }
    bool is_blob = wall->ribs->kind == SL_RIB_TIP && sl_wall_end_rib(wall, 1)->kind == SL_RIB_TIP;
    return (end - first < 4 && !is_blob) || products < LEAST_CORRELATION * squares;
}

bool sl_wall_is_mostly_held(const sl_wall *wall) {
    int held = 0;
    for (int i = 0; i < wall->count; i++) {
        const sl_rib *rib = &wall->ribs[i];
        held += rib->tangent && rib->kind == SL_RIB_ROW && !rib->row->shared;
    }
    return held > MOST_HELD * wall->count;
}
