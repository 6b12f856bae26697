/* The planes that a structure set shows to exist. */
#ifndef SL_IMPORT_PLANES_H
#define SL_IMPORT_PLANES_H

#include "io/import/rtstruct.h"

typedef struct {
    double height; /* along the normal */
    size_t image;  /* as in sl_structure */
} sl_level;

/* The planes of some parallel contours, lowest first. */
typedef struct {
    SL_LIST(sl_level) list;
    double noise; /* heights closer than this are one plane */
} sl_planes;

/* What all of a set's structures that lie across one normal show. It starts zeroed. */
typedef struct {
    sl_planes planes;
    sl_vec normal;
    uint64_t frame;
    double finest; /* the least distance between two planes */
    bool ordered;  /* the list of images runs through the planes in order */
    sl_vec *areas; /* of each structure's largest contour */
} sl_scan;

/* Finds the planes of structure `index`, and makes `scan` that of their direction. `own` is left
 * empty if the contours are not parallel. False if memory is short. */
bool sl_planes_find(const sl_structure_set *set, size_t index, sl_scan *scan, sl_planes *own);

/* The index of the first plane above `height`. */
size_t sl_planes_above(const sl_planes *planes, double height);

double sl_planes_height(const sl_draft *draft, size_t contour, sl_vec normal);
void sl_scan_free(sl_scan *scan);

#endif
