/* Which shapes of two neighbouring slices are rings of one tube. */
#ifndef SL_CONTOUR_LINK_H
#define SL_CONTOUR_LINK_H

#include "contour/layer.h"

/* Sets `next`, and `room` where a shape ends inside a tube that goes on, between layers[0] and
 * layers[1]. With `single`, no slice has more than one solid, and those are joined wherever they
 * lie. A shape is only joined if its parent is, to a shape within the parent's next. */
sl_code sl_link_layers(sl_split *split, sl_layer layers[2], bool single, double spacing);

#endif
