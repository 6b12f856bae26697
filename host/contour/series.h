/* From one series of slices to its tubes. */
#ifndef SL_CONTOUR_SERIES_H
#define SL_CONTOUR_SERIES_H

#include "contour/layer.h"
#include "contour/slices.h"

typedef struct {
    sl_layer *layers;
    int count;
    bool parallel;
    bool closes; /* the last layer is a copy of the first */
} sl_series;

/* Mends, parts at steps, nests and links `count` slices, and sets the ends of their tubes. Slices
 * of poles alone are dropped, except next to the first and the last that have more. */
sl_code sl_series_link(sl_split *split, sl_slice *slices, int count, sl_series *series);

#endif
