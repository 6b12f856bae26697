/* Sections as stops along a tube, and how likely a step from one to another is. */
#ifndef SL_CONTOUR_STATION_H
#define SL_CONTOUR_STATION_H

#include "contour/outline.h"

/* No step costs less than this share of the distance between the centres. */
#define SL_LEAST_COST 0.1

typedef struct {
    sl_vec centre;
    sl_vec normal; /* either way; zero if the plane says nothing: a pole or an open section */
    sl_vec slide;  /* an open section's chord over its size: offsets along it count for little */
    double radius;
    double noise; /* a point this near its plane lies in it */
    int contour;
    int repeated_by; /* a later contour that is a copy of it, so that a ring may close here; or 0 */
} sl_station;

sl_station sl_station_of(const sl_split *split, const sl_outline *outline);

static inline bool sl_station_has_sides(const sl_station *station) {
    return sl_vec_dot(station->normal, station->normal) > 0;
}

/* The side of its plane, 0 or 1, on which a station has another; -1 for neither. */
int sl_station_side(const sl_station *station, const sl_station *other);

double sl_station_distance(const sl_station *a, const sl_station *b);

/* About the distance if a circular arc could join them, square to both, and steeply more as they
 * lie askew. Infinite if one lies in the plane of the other. */
double sl_station_cost(const sl_station *a, const sl_station *b);

/* Whether a tube can pass through `here`, on its way from `before` to `after`. At an end of the
 * tube, one of those is `here` itself. */
bool sl_station_passable(const sl_station *before, const sl_station *here, const sl_station *after);

/* Whether a tube can pass through the stations in their order, without doubling back. */
bool sl_stations_passable(const sl_station *stations, int count);

#endif
