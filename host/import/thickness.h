/* The thickness of a plane that has no neighbour in its structure. */
#ifndef SL_IMPORT_THICKNESS_H
#define SL_IMPORT_THICKNESS_H

#include "import/family.h"

typedef struct {
    size_t structure;
    double height;
    double own_spacing; /* the least gap that the structure is lofted across; infinite if none */
    double share;       /* of the structure's area that lies on such planes */
} sl_lone_plane;

/* 0 if nothing in the file hints at one. */
double sl_thickness_find(const sl_scan *scan, const sl_family *family, sl_lone_plane lone,
                         sl_doubt *doubt);

#endif
