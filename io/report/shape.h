/* The geometry of one stack, as the compact JSON that assets/view/scene.js reads. */
#ifndef SL_IO_REPORT_SHAPE_H
#define SL_IO_REPORT_SHAPE_H

#include "solid/solid.h"

typedef struct {
    const sl_surface *surfaces;
    const sl_links *links; /* of each surface */
    size_t surface_count;
    bool sampled;          /* the surfaces are grids of samples, whose nets mean nothing */
    const sl_stack *stack; /* the input contours, or NULL */
    size_t contour_stride; /* every so many contours are written, from 1 */
    size_t point_stride;   /* and every so many points of each */
} sl_page_shape;

/* Returns text to free(), or NULL when out of memory. Points are rounded to 2^-17 of the diagonal
 * of their bounding box, which takes about 5 bytes each; those that are not finite are left out. */
char *sl_page_shape_encode(const sl_page_shape *shape);

#endif
