/* A structure's contours in plan, which is as seen along their normal. */
#ifndef SL_IMPORT_FOOTPRINT_H
#define SL_IMPORT_FOOTPRINT_H

#include <geos_c.h>

#include "import/planes.h"

/* What a contour encloses. NULL for one of under 3 points, or if GEOS fails. */
GEOSGeometry *sl_footprint_region(GEOSContextHandle_t geos, const sl_draft *draft, size_t contour,
                                  const sl_vec axes[2]);

/* How the contours of one plane lie to those of the next. All but `apart` is of the nearest two. */
typedef struct {
    bool apart;       /* no contour of the one overlaps any of the other */
    sl_vec shift;     /* from centre to centre */
    double size;      /* the sum of their radii */
    double clearance; /* the length of the shift, less that */
} sl_footprint_step;

/* Fills a step for each gap between the draft's planes. False if memory is short. */
bool sl_footprint_steps(const sl_draft *draft, const sl_planes *planes, sl_vec normal,
                        sl_footprint_step *steps);

#endif
