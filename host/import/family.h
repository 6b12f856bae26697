/* A structure's family: the structures that were drawn on the same grid of planes.
 *
 * One set can hold several grids: those of two scans, a finer one for small targets, or a contour
 * that lies a little off. Only a structure's own family tells of its slices and of its gaps. */
#ifndef SL_IMPORT_FAMILY_H
#define SL_IMPORT_FAMILY_H

#include "import/planes.h"

/* In millimetres: no scan has thicker slices. */
#define SL_THICKEST_SLICE 10.5

typedef struct {
    sl_planes planes; /* of all its members, the structure among them */
    double tolerance; /* heights closer than this are one plane */
    double finest;    /* the least distance between two planes; infinite if there is one */
    bool ordered;     /* the list of images runs through the planes in order */
    bool alone;       /* no other member adds a plane */
    double rival;     /* the spacing of a finer grid that the structure also lies on; or 0 */
} sl_family;

/* The largest structure whose planes fit sets the grid, since a body's outline lies on the scan's
 * own planes. Those on a finer grid are left out. Free the family's planes even if the result is
 * false, for lack of memory. */
bool sl_family_find(const sl_scan *scan, size_t index, sl_family *family);

/* How many steps of an ordered list of images lead from one plane to the other; 0 if unknown. */
size_t sl_family_image_steps(const sl_family *family, sl_level a, sl_level b);

/* The least gap beside the plane nearest to `height`; infinite if that is wider than any slice. */
double sl_family_spacing_near(const sl_planes *planes, double height);

/* About the volume of a structure, between those of its planes that could be neighbours. */
double sl_family_bulk(const sl_planes *planes);

#endif
