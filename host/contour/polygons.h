/* Questions about discs, answered mostly by GEOS. Their layers must be indexed. Each is charged
 * to the split's effort, and gets a guess if that does not suffice. */
#ifndef SL_CONTOUR_POLYGONS_H
#define SL_CONTOUR_POLYGONS_H

#include "contour/layer.h"

typedef enum {
    SL_APART,
    SL_INSIDE,
    SL_IN_CONTACT /* or GEOS could not tell */
} sl_relation;

/* A new polygon for the caller to destroy; a point for a pole. NULL if memory runs out. */
struct GEOSGeom_t *sl_polygons_make(sl_split *split, const sl_disc *disc);

/* Where `small` is with respect to `large`. */
sl_relation sl_polygons_relate(sl_split *split, sl_disc *large, sl_disc *small);

/* The area that both enclose. */
double sl_polygons_overlap(sl_split *split, sl_disc *a, sl_disc *b);

/* The area of `disc` that lies outside `other` but within its convex hull. */
double sl_polygons_bay(sl_split *split, sl_disc *disc, sl_disc *other);

/* How far `disc` reaches out of `other`, judged by a sample of its points. */
double sl_polygons_excess(sl_split *split, sl_disc *disc, sl_disc *other);

/* The least distance between `disc` and the outline of its parent, judged likewise. */
double sl_polygons_wall(sl_split *split, sl_disc *disc);

/* Frees what GEOS holds for a layer, which stays usable. */
void sl_polygons_release(sl_split *split, sl_layer *layer);

/* To be called last, with every layer released. */
void sl_polygons_close(sl_split *split);

#endif
