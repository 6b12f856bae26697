/* How far the ends of tubes are drawn out, and which of them meet. */
#ifndef SL_CONTOUR_ENDS_H
#define SL_CONTOUR_ENDS_H

#include "contour/layer.h"

/* For the tubes that end between two linked layers, `gap` apart. Those that meet do so halfway, and
 * a free end goes half of `spacing`. */
void sl_ends_between(sl_split *split, sl_layer layers[2], double gap, double spacing);

/* For the outer side of a first (0) or last (1) layer. */
void sl_ends_outermost(sl_layer *layer, int side, double reach);

/* The thickness of the slices on either side of gaps[index]: that gap, unless it is so much wider
 * than its neighbours, the stack's median and the stated thickness that slices must be missing. */
double sl_ends_spacing(const sl_split *split, const double *gaps, int count, int index);

#endif
