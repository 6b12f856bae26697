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

/* Whether two different edges share a point; for neighbours, one besides their joint. */
bool sl_contacts_between(const sl_xy *points, int count, int a, int b);

#endif
