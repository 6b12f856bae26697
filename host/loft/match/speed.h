/* Keeping the speed of a row's parameter smooth, since a curve overshoots where that jumps. */
#ifndef SL_LOFT_MATCH_SPEED_H
#define SL_LOFT_MATCH_SPEED_H

#include <stdbool.h>

/* Moves t[count], which rise through less than a period, until neighbouring edges differ in
 * speed, against the parameters `shares`, by no more than a small factor. Points that are `fixed`
 * stay. */
void sl_speed_smooth(const double *shares, const bool *fixed, int count, double *t);

#endif
