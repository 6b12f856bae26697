/* The area that two simple polygons have in common, without building their intersection.
 *
 * A vertical line meets the edges of the first at heights a, and those of the second at heights b.
 * With a sign for the way that each edge runs, the length of it that lies in both is half the sum
 * of the signed |a - b| over all pairs. So the area is a sum of integrals over pairs of edges, each
 * continuous in the points: edges that touch or coincide need no decision that could go wrong. */
#ifndef SL_CONTOUR_COMMON_H
#define SL_CONTOUR_COMMON_H

#include <stdbool.h>

#include "base/arena.h"
#include "contour/plane.h"

/* Each polygon has its first point again at its count, and may wind either way. An area that is
 * within rounding of 0 is 0. The work, in about box comparisons, is taken from `effort`. False,
 * with `area` left as it was, if that or memory runs out. */
bool sl_common_area(const sl_xy *a, int a_count, const sl_xy *b, int b_count, sl_arena *arena,
                    double *effort, double *area);

#endif
