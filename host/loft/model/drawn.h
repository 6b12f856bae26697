/* The contour of a row that is only approximated. Such a row's own points are a few keys, each near
 * one of the drawn points, whose index it has for its source. */
#ifndef SL_LOFT_MODEL_DRAWN_H
#define SL_LOFT_MODEL_DRAWN_H

#include "base/vector.h"

typedef struct {
    int count;
    sl_vec *points;
    double *t;     /* where the curve is nearest to each */
    double within; /* how far from them it may be */
} sl_drawn;

#endif
