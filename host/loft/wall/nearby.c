#include "loft/wall/nearby.h"

double *sl_wall_shelter(const sl_wall *wall, const double *curve, const bool *trouble,
                        double reach) {
    const sl_curve_space *space = wall->space;
    int count = sl_curve_distinct(space);
    double *shelter = SL_NEW_ZEROED(wall->loft->fit->scratch, double, count);
    if (!shelter || !trouble) {
        return shelter;
    }
    for (int j = 0; j < count; j++) {
        shelter[j] = INFINITY;
    }
    for (int span = 0; span < space->spans; span++) {
        for (int a = 0; trouble[span] && a <= space->degree; a++) {
            shelter[(span + a) % count] = 0;
        }
    }
    for (int way = -1; way <= 1; way += 2) {
        for (int k = 0, j = 0; k < 2 * count; k++) {
            int next = sl_curve_step(space, j, way);
            if (shelter[j] < 2 * reach) {
                double edge = sl_vec_distance(sl_curve_get(space, curve, j),
                                              sl_curve_get(space, curve, next));
                shelter[next] = SL_MIN(shelter[next], shelter[j] + edge);
            }
            j = next;
        }
    }
    for (int j = 0; j < count; j++) {
        double share = SL_MIN(SL_MAX(shelter[j] / reach - 1, 0), 1);
        shelter[j] = share * share * (3 - 2 * share);
    }
    return shelter;
}

bool sl_wall_blur(const sl_wall *wall, const double *curve, double reach, sl_vec *values) {
    const sl_curve_space *space = wall->space;
    sl_arena *scratch = wall->loft->fit->scratch;
    int count = space->spans;
    double *gains = SL_NEW(scratch, double, count);
    sl_vec *sums = SL_NEW_ZEROED(scratch, sl_vec, count);
    if (!gains || !sums) {
        return false;
    }
    for (int j = 0; j < count; j++) {
        double length = sl_vec_distance(sl_curve_get(space, curve, sl_curve_step(space, j, -1)),
                                        sl_curve_get(space, curve, sl_curve_step(space, j, 1))) /
                        2;
        gains[j] = length / (length + reach);
    }
    /* A running mean each way round, after a lap to settle in. */
    for (int way = -1; way <= 1; way += 2) {
        sl_vec mean = values[0];
        for (int k = 0, j = 0; k < 2 * count; k++, j = sl_curve_step(space, j, way)) {
            mean = sl_vec_mix(mean, values[j], gains[j]);
            if (k >= count) {
                sums[j] = sl_vec_step(sums[j], mean, 0.5);
            }
        }
    }
    for (int j = 0; j < count; j++) {
        values[j] = sums[j];
    }
    return true;
}
