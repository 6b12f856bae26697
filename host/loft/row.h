/* A row: the points that one section of a surface must pass through, with their parameters. */
#ifndef SL_LOFT_ROW_H
#define SL_LOFT_ROW_H

#include "contour/tubes.h"
#include "kernels/portable.h"
#include "spline/knots.h"

typedef struct {
    const sl_ring *ring;
    sl_vec centre;
    sl_vec forward; /* the ring's normal, turned the way that the tube runs */
    bool closed;

    int count;
    double *t; /* rising in [0, 1] */
    sl_vec *points;
    int *sources;    /* index in the stack, or -1 for a guide: a point added on the polygon */
    bool *tight;     /* whose knots must be nearly ideal; NULL for none */
    double *weights; /* when approximating; else NULL */

    double tolerance; /* on stray; infinite for none */
    bool stale;       /* has yet to be solved */
    sl_knots own;     /* the common knots that it is solved on; none for all of them */
    double residual, stray;
    sl_offset verdict, strays; /* in the current job */
} sl_row;

/* Gives the row fresh arrays for `count` points, with `tight` and `weights` if it had them. */
bool sl_row_allocate(sl_row *row, int count, sl_arena *arena);

/* Adds `shift` to the parameters of a closed row, and puts its points back in their order. */
void sl_row_shift(sl_row *row, double shift);

/* `items` is NULL if memory ran out. */
sl_windows sl_row_windows(const sl_row *row, int degree, double per, sl_arena *arena);

/* What the row's stray must stay under: a little inside its tolerance, since it is sampled. */
static inline double sl_row_limit(const sl_row *row) {
    return 0.97 * row->tolerance;
}

static inline int sl_row_edges(const sl_row *row) {
    return row->closed ? row->count : row->count - 1;
}

/* From point i to the next. */
static inline sl_vec sl_row_edge(const sl_row *row, int i) {
    return sl_vec_sub(row->points[i + 1 < row->count ? i + 1 : 0], row->points[i]);
}

static inline double sl_row_step(const sl_row *row, int i) {
    return sl_cyclic(row->t, row->count, i + 1) - row->t[i];
}

#endif
