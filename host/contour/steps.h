/* Steps, such as the shoulder of a shaft: nested sections in one plane, of which one goes on
 * downwards and the other upwards. */
#ifndef SL_CONTOUR_STEPS_H
#define SL_CONTOUR_STEPS_H

#include "contour/layer.h"
#include "contour/slices.h"

/* Replaces each slice that has a step by two in the same plane: one with what goes on downwards,
 * and one with what goes on upwards. An outline that does both is in both. The outlines must be
 * simple, and `layers` must have the plane of each slice. */
sl_code sl_steps_part(sl_split *split, sl_layer *layers, sl_slices *slices);

#endif
