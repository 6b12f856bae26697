/* Pairs of a polygon's edges that meet: what both searches for them, in contacts.h and sweep.h,
 * test and return. A polygon of `count` points has its first again at index `count`, and edge i
 * starts at point i. */
#ifndef SL_CONTOUR_EDGE_PAIRS_H
#define SL_CONTOUR_EDGE_PAIRS_H

#include <stdbool.h>

#include "contour/plane.h"

typedef struct {
    int count;    /* of the pairs of edges found to meet */
    int edges[2]; /* one such pair, in rising order */
    bool crowded; /* so many edges lie close together that the search was given up */
} sl_contacts;

/* Of an edge's length: a point that is nearer to its line is on it, but for rounding. */
#define SL_ON_EDGE 1e-10

/* As sl_xy_side(), but 0 for such a point. */
static inline double sl_edge_side(sl_xy a, sl_xy b, sl_xy p) {
    double side = sl_xy_side(a, b, p);
    return fabs(side) <= SL_ON_EDGE * sl_xy_dot(sl_xy_sub(b, a), sl_xy_sub(b, a)) ? 0 : side;
}

/* Whether two different edges share a point; for neighbours, one besides their joint. */
bool sl_contacts_between(const sl_xy *points, int count, int a, int b);

#endif
