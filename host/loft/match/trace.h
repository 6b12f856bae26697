/* A closed row as it is compared with its neighbour: flat, and sampled at even steps of length. */
#ifndef SL_LOFT_MATCH_TRACE_H
#define SL_LOFT_MATCH_TRACE_H

#include "contour/plane.h"
#include "loft/model/row.h"

/* A row's points on two axes, about its centre. A place on it is a share of its length from its
 * first point, and goes on periodically. Both arrays have the first point again at `count`. */
typedef struct {
    const sl_row *row;
    int count;
    sl_xy *points;
    double *places;
} sl_flat_row;

/* Takes p to turn p + shift, where the product is that of complex numbers. */
typedef struct {
    sl_xy turn, shift;
} sl_pose;

#define SL_POSE_NONE ((sl_pose){{1, 0}, {0, 0}})

static inline sl_xy sl_pose_apply(sl_pose pose, sl_xy p) {
    return (sl_xy){pose.turn.x * p.x - pose.turn.y * p.y + pose.shift.x,
                   pose.turn.y * p.x + pose.turn.x * p.y + pose.shift.y};
}

/* floor(), for a place within a few laps of 0. */
static inline double sl_laps(double place) {
    double whole = (int)place;
    return whole - (whole > place);
}

enum {
    SL_TRACE_MARGIN = 8 /* a vector of floats */
};

/* Samples with their unit tangents. Indices are valid SL_TRACE_MARGIN beyond each end, and wrap. */
typedef struct {
    int count;
    float *x, *y, *tx, *ty;
} sl_trace;

/* Each of these is false if memory runs out. */
bool sl_flat_row_make(const sl_row *row, const sl_vec axes[2], sl_arena *arena, sl_flat_row *flat);

/* Sample k is at the place start + k / count. */
bool sl_trace_make(const sl_flat_row *flat, sl_pose pose, double start, int count, sl_arena *arena,
                   sl_trace *trace);

/* Every second sample, smoothed. */
bool sl_trace_halve(const sl_trace *trace, sl_arena *arena, sl_trace *half);

/* The point at the row's parameter t. */
sl_xy sl_flat_row_point(const sl_flat_row *flat, double t);

/* The row's parameter at a place. `cursor` starts at 0, and makes rising places quick. */
double sl_flat_row_parameter(const sl_flat_row *flat, double place, int *cursor);

#endif
