/* The end of a surface as a fine polygon that knows its parameters.
 *
 * A place on it is a `way`: a length along the polygon from v = 0, in the direction that a cap
 * walks it. Ways go on round and round, so one may be negative or more than the trail's length. */
#ifndef SL_MESH_TRAIL_H
#define SL_MESH_TRAIL_H

#include "mesh/samples.h"
#include "solid/cross_section.h"

typedef struct {
    sl_surface surface;
    int end;
    bool backwards; /* v falls as the way rises */
    sl_cross_section outline;
    double length;
    /* These rise, and have one entry more than the outline, for its first point again. */
    double *ways;
    double *signed_v; /* -v if it runs backwards */
} sl_trail;

/* Follows that end, beyond any extension, so that the polygon is `within` of the curve at every v.
 * False if out of memory. */
bool sl_trail_make(const sl_surface *surface, int end, bool backwards, double within,
                   sl_arena *arena, sl_trail *trail);

/* The same place as a way from 0 up to the trail's length. */
static inline double sl_trail_wrap(const sl_trail *trail, double way) {
    return way - trail->length * floor(way / trail->length);
}

/* How far `to` lies ahead of `from` by the shorter way round; negative if it lies behind. */
static inline double sl_trail_lead(const sl_trail *trail, double from, double to) {
    return sl_trail_wrap(trail, to - from + trail->length / 2) - trail->length / 2;
}

double sl_trail_v(const sl_trail *trail, double way);
double sl_trail_way(const sl_trail *trail, double v);

/* The derivative of this order by v, of the curve itself. */
sl_vec sl_trail_at(const sl_trail *trail, double v, int order);

/* The v from `low` to `high` at which the curve is nearest to a point, given a good guess. */
double sl_trail_project(const sl_trail *trail, sl_vec point, double guess, double low, double high);

/* Fills ways[marks->count] with the ways between `from` and `to` of the values of v in `marks`, in
 * order, and returns how many those are. The marks run from 0 to 1, which are one place. */
int sl_trail_list(const sl_trail *trail, const sl_samples *marks, double from, double to,
                  double *ways);

#endif
