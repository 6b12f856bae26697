/* What lies near a column, by length along the control polygon of a closed curve. Both functions
 * take memory from the fit's scratch. */
#ifndef SL_LOFT_WALL_NEARBY_H
#define SL_LOFT_WALL_NEARBY_H

#include "loft/wall/wall.h"

/* For each column: 0 within `reach` of the spans that are in trouble, and rising smoothly to 1 at
 * twice that. With no `trouble`, 0 everywhere. NULL if memory runs out. */
double *sl_wall_shelter(const sl_wall *wall, const double *curve, const bool *trouble,
                        double reach);

/* Keeps of a value's difference from `base` all that is along the normal, and the sheltered share
 * of the rest. */
static inline sl_vec sl_sheltered(sl_vec value, sl_vec base, sl_vec normal, double share) {
    sl_vec difference = sl_vec_sub(value, base);
    sl_vec along = sl_vec_scale(normal, sl_vec_dot(difference, normal));
    return share < 1 ? sl_vec_add(base, sl_vec_mix(along, difference, share)) : value;
}

/* Replaces the value of each column by a mean of those within about `reach`. False if memory runs
 * out. */
bool sl_wall_blur(const sl_wall *wall, const double *curve, double reach, sl_vec *values);

#endif
