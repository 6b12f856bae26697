/* A ring with the measures that sorting it into a tube takes. */
#ifndef SL_CONTOUR_OUTLINE_H
#define SL_CONTOUR_OUTLINE_H

#include "contour/plane.h"
#include "contour/split.h"

typedef struct {
    sl_ring ring;
    sl_vec low, high; /* its bounding box */
    double size;      /* the diagonal of that */
    double area;      /* roughly, if it is tangled or open */
    double warp;      /* half of its extent along its normal */
    int repeated_by;  /* a later contour with the same points, which may close a ring; else 0 */
    bool thin;        /* a line or a point, but for rounding */
    bool tangled;     /* touches or crosses itself */
    bool channelled;  /* has a keyhole whose channel has some width */
} sl_outline;

typedef struct {
    sl_outline *items;
    int count, capacity;
} sl_outlines;

/* Sets the measures, and the ring's centre and normal. It marks only a sure pole as one. */
void sl_outline_measure(const sl_split *split, sl_outline *outline);

/* The ring's points in its own plane, about its centre, with the first again at the end. NULL if
 * memory runs out. */
sl_xy *sl_outline_flatten(const sl_outline *outline, sl_arena *arena);

/* Half of the ring's extent along the unit vector `direction`. */
double sl_outline_spread(const sl_outline *outline, sl_vec direction);

bool sl_outlines_like_areas(const sl_outline *a, const sl_outline *b);

/* Whether they have about the same area and centre, as neighbours in a tube do. */
bool sl_outlines_alike(const sl_outline *a, const sl_outline *b);

/* Whether their centres are too far apart for one to lie in the other, or just above it. */
bool sl_outlines_side_by_side(const sl_outline *a, const sl_outline *b);

/* How far rounding may have moved the outline's points off a plane. */
double sl_outline_rounding(const sl_split *split, const sl_outline *outline);

/* Whether it is farther from flat than rounding explains. */
bool sl_outline_is_warped(const sl_split *split, const sl_outline *outline);

/* Whether `point` lies in the outline, seen along its normal. */
bool sl_outline_surrounds(const sl_outline *outline, sl_vec point);

/* By area. There must be one. */
const sl_outline *sl_outlines_largest(const sl_outlines *outlines);

sl_code sl_outlines_push(sl_outlines *outlines, const sl_outline *outline, sl_arena *arena);

/* The same, with points of its own. */
sl_code sl_outlines_push_copy(sl_outlines *outlines, const sl_outline *outline, sl_arena *arena);

/* The distance up to which neighbours among the points of a polygon are one point. */
double sl_merging_distance(const sl_split *split, const sl_vec *points, int count);

/* A ring with room for `capacity` points and none in it. False if memory runs out. */
bool sl_ring_open(sl_ring *ring, int capacity, int contour, sl_arena *arena);

static inline void sl_ring_append(sl_ring *ring, sl_vec point, int source) {
    ring->points[ring->count] = point;
    ring->sources[ring->count++] = source;
}

/* Measures a ring that mending made, after dropping its repeated neighbours. */
sl_outline sl_outline_of(sl_split *split, sl_ring ring);

/* Reverses the points from `first` to `last` inclusive. */
void sl_ring_reverse(sl_ring *ring, int first, int last);

#endif
