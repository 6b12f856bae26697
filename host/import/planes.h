/* The planes that the structures of a structure set lie on. */
#ifndef SL_IMPORT_PLANES_H
#define SL_IMPORT_PLANES_H

#include "io/import/doubt.h"
#include "io/import/rtstruct.h"

typedef struct {
    double height; /* along the normal; that of its largest contour */
    size_t image;  /* as in sl_structure */
    double area;   /* of that contour */
} sl_level;

/* Lowest first. */
typedef SL_LIST(sl_level) sl_planes;

/* A set's structures as seen along one normal, in one frame of reference. It starts zeroed, and
 * carries over from one structure of the set to the next. */
typedef struct {
    sl_vec normal;
    uint64_t frame;
    size_t count;
    sl_planes *planes; /* of each structure; none for one that does not lie across the normal */
    sl_vec *areas;     /* of each structure's largest contour */
} sl_scan;

/* Makes `scan` that of the direction of structure `index`. False if memory is short. */
bool sl_scan_turn(sl_scan *scan, const sl_structure_set *set, size_t index);
void sl_scan_free(sl_scan *scan);

/* Moves each contour of that structure onto the plane that it shares with others. */
void sl_scan_level(const sl_scan *scan, size_t index, sl_draft *draft, sl_doubt *doubt);

/* Sorts levels, and makes one of each run that lies within `reach` of one another. */
void sl_planes_merge(sl_planes *planes, double reach);

/* The index of the first plane above `height`, and of the nearest; the latter needs a plane. */
size_t sl_planes_above(const sl_planes *planes, double height);
size_t sl_planes_nearest(const sl_planes *planes, double height);

/* The distance from plane `gap` to the next; infinite if there are no such planes. */
double sl_planes_gap(const sl_planes *planes, size_t gap);

/* The mean height of a contour's points. */
double sl_planes_height(const sl_draft *draft, size_t contour, sl_vec normal);

#endif
