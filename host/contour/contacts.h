/* Where a polygon touches or crosses itself. Every contour is asked this, so it avoids GEOS.
 * A polygon of `count` points has its first again at index `count`; edge i starts at point i. */
#ifndef SL_CONTOUR_CONTACTS_H
#define SL_CONTOUR_CONTACTS_H

#include "contour/boxes.h"
#include "contour/edge_pairs.h"
#include "stackloft/core.h"

/* Whether the polygon goes once around (0, 0), anticlockwise and never back. Then it is simple. */
bool sl_contacts_ruled_out(const sl_xy *points, int count);

/* Looks for up to `most` contacts, comparing at most about `effort` boxes. */
sl_code sl_contacts_find(const sl_xy *points, int count, int most, int64_t effort, sl_arena *arena,
                         sl_contacts *contacts);

/* Finds one contact if there is any, in O(n log n) whatever the shape. */
sl_code sl_contacts_first(const sl_xy *points, int count, sl_arena *arena, sl_contacts *contacts);

#endif
