/* A row: the points that one section of a surface must pass through, with their parameters, and the
 * curve that does so. */
#ifndef SL_LOFT_MODEL_ROW_H
#define SL_LOFT_MODEL_ROW_H

#include "contour/tubes.h"
#include "kernels/portable.h"
#include "loft/model/drawn.h"
#include "spline/curve.h"

/* What is special about a point. */
enum {
    SL_MARK_TIGHT = 1,  /* its knot must be nearly ideal */
    SL_MARK_SHARP = 2,  /* it meets a like point of the next row, at exactly the same parameter */
    SL_MARK_CORNER = 4, /* the curve may have a kink there */
    SL_MARK_EXACT = 8   /* it is a key that must stay at its drawn point */
};

typedef struct {
    const sl_ring *ring;
    sl_vec centre;
    sl_vec forward; /* the ring's normal, turned the way that the tube runs */
    bool closed;
    double perimeter, area; /* of the ring */

    int count;
    double *t; /* rising in [0, 1] */
    sl_vec *points;
    int *sources; /* index in the stack, or -1 for a guide: a point added on the polygon */
    uint8_t *marks;
    sl_drawn *drawn; /* NULL unless it is approximated */

    double tolerance; /* on stray; infinite for none */
    bool shared;      /* by two patches */
    bool parted;      /* from the row before, which no wall could join it to */
    bool stale;       /* has yet to be solved */
    bool checked;     /* its curve has been searched for crossings */
    bool crossed;     /* and crosses itself or another, for good */
    int solves;       /* so far */
    int untanglings;  /* how often a crossing made it stale */

    sl_knots own; /* those of its patch's knots that it is solved on; none for all of them */
    const sl_curve_space *space;
    double *curve;
    size_t curve_room; /* numbers */
    double residual, stray;
    sl_offset solution, verdict, strays; /* in the current job */

    int sheet; /* where it ends up */
    double u;
} sl_row;

/* Gives the row fresh arrays for `count` points, with no marks. */
bool sl_row_allocate(sl_row *row, int count, sl_arena *arena);

/* Adds `shift` to the parameters of a closed row, and puts its points back in their order. */
void sl_row_shift(sl_row *row, double shift);

/* The edge on which t in [0, 1] lies. */
int sl_row_edge_at(const sl_row *row, double t);

/* The point of the row's polygon at t in [0, 1]. */
sl_vec sl_row_point_at(const sl_row *row, double t);

bool sl_row_has_mark(const sl_row *row, int mark);

/* Where the row needs knots to pass through its points. `items` is NULL if memory ran out. */
sl_windows sl_row_windows(const sl_row *row, int degree, double per, sl_arena *arena);

/* What the row's stray must stay under: a little inside its tolerance, since it is sampled. */
static inline double sl_row_limit(const sl_row *row) {
    return 0.97 * row->tolerance;
}

/* Of the points that it is fitted to: not of its keys, if it is approximated. */
static inline int sl_row_fitted_count(const sl_row *row) {
    return row->drawn ? row->drawn->count : row->count;
}

static inline int sl_row_edges(const sl_row *row) {
    return row->closed ? row->count : row->count - 1;
}

static inline int sl_row_next(const sl_row *row, int i) {
    return i + 1 < row->count ? i + 1 : 0;
}

static inline int sl_row_previous(const sl_row *row, int i) {
    return i > 0 ? i - 1 : row->count - 1;
}

/* From point i to the next. */
static inline sl_vec sl_row_edge(const sl_row *row, int i) {
    return sl_vec_sub(row->points[sl_row_next(row, i)], row->points[i]);
}

static inline double sl_row_step(const sl_row *row, int i) {
    return sl_cyclic(row->t, row->count, i + 1) - row->t[i];
}

/* The diameter of a round section, and twice the thickness of a flat one. */
static inline double sl_row_thickness(const sl_row *row) {
    if (!row->closed) {
        return row->perimeter / SL_PI;
    }
    return row->perimeter > 0 ? 4 * row->area / row->perimeter : 0;
}

#endif
