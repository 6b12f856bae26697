/* The ends of tubes, and which of them lie in one plane. */
#ifndef SL_MESH_RIM_H
#define SL_MESH_RIM_H

#include "base/vector.h"
#include "stackloft/core.h"

/* A polygon around an end, in the direction that its cap walks it. A point has a count of 0. */
typedef struct {
    int count;
    sl_vec *points;
    int *vertices;  /* [count], in a mesh */
    int *triangles; /* [count]: its corners 1 and 0 are vertices i and i + 1 */
    int id;         /* 2 * the tube's number + the end */
    bool line;      /* encloses nothing */
    double length;  /* of its tube */

    /* From sl_rim_measure(). */
    sl_vec centre;
    sl_vec normal; /* unit; the rim winds anticlockwise about it */
    double area;
    double warp; /* how far the points stray from the plane */
} sl_rim;

void sl_rim_measure(sl_rim *rim);

/* Moves the rims that share a plane to the front, the largest of all first, and returns their
 * number: at least 1. `size` is that of the stack. */
int sl_rims_gather(sl_rim *rims, int count, double size);

#endif
