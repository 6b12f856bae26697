/* The thickness of a plane that has no neighbour in its structure. */
#ifndef SL_IMPORT_THICKNESS_H
#define SL_IMPORT_THICKNESS_H

#include "import/planes.h"

typedef struct {
    size_t structure;
    double height;
    double own_spacing; /* the least gap that the structure is lofted across; infinite if none */
    double share;       /* of the structure's area that lies on such planes */
} sl_lone_plane;

/* Sets `thickness`, to 0 if nothing in the file hints at one. False if memory is short. */
bool sl_thickness_find(const sl_scan *scan, sl_lone_plane lone, double *thickness, sl_doubt *doubt);

#endif
