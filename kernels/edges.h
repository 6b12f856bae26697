/* The edges of a row's polygon, four side by side, and how far a curve is from them. */
#ifndef SL_KERNELS_EDGES_H
#define SL_KERNELS_EDGES_H

#include "kernels/space.h"

/* From a point to the next. The last point of an open row has an edge of no length. */
typedef struct {
    double t, step;
    sl_quad start, along;
} sl_edge;

typedef struct {
    sl_quad t, step;
    sl_quad start[4], along[4]; /* x, y, z and 0 */
    sl_quad square;             /* of the length */
} sl_edges;

/* A gap runs from a point of an edge to the curve's point of the same parameter. */
typedef struct {
    sl_quad square;   /* of the gap */
    sl_quad slide;    /* its dot product with the edge */
    sl_quad distance; /* squared, from the curve's point to the nearest of the edge */
} sl_edge_gaps;

SL_INLINE sl_edge sl_edge_at(sl_team team, sl_row_data row, int i) {
    SL_GLOBAL const double *t = SL_AT(const double, team, row.parameters);
    int next = i + 1 < row.count ? i + 1 : row.closed ? 0 : i;
    sl_edge edge;
    edge.t = t[i];
    edge.step = t[next] - t[i] + (next == 0 && row.closed ? 1 : 0);
    edge.start = sl_row_point(team, row, i);
    edge.along = sl_row_point(team, row, next) - edge.start;
    return edge;
}

SL_INLINE sl_quad sl_quads_dot(const sl_quad *a, const sl_quad *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The four edges from `first`, one by one. Those after `last` repeat it. */
SL_ROUTINE sl_edges sl_edges_gather(sl_team team, sl_row_data row, int first, int last) {
    sl_edges edges;
    double t[4];
    double steps[4];
    for (int k = 0; k < 4; k++) {
        sl_edge edge = sl_edge_at(team, row, first + k < last ? first + k : last);
        t[k] = edge.t;
        steps[k] = edge.step;
        edges.start[k] = edge.start;
        edges.along[k] = edge.along;
    }
    edges.t = SL_QUAD_OF(t);
    edges.step = SL_QUAD_OF(steps);
    sl_quad_transpose(edges.start);
    sl_quad_transpose(edges.along);
    edges.square = sl_quads_dot(edges.along, edges.along);
    return edges;
}

/* The same up to the row's last edge, and quicker. */
SL_INLINE sl_edges sl_edges_at(sl_team team, sl_row_data row, int first) {
    if (first + 4 >= row.count) {
        return sl_edges_gather(team, row, first, row.count - 1);
    }
    SL_GLOBAL const double *t = SL_AT(const double, team, row.parameters) + first;
    SL_GLOBAL const double *xyz = SL_AT(const double, team, row.points) + 3 * first;
    sl_edges edges;
    edges.t = SL_QUAD_LOAD(t);
    edges.step = SL_QUAD_LOAD(t + 1) - edges.t;
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        edges.start[c] = SL_QUAD(xyz[c], xyz[3 + c], xyz[6 + c], xyz[9 + c]);
        edges.along[c] = SL_QUAD(xyz[3 + c], xyz[6 + c], xyz[9 + c], xyz[12 + c]) - edges.start[c];
    }
    edges.square = sl_quads_dot(edges.along, edges.along);
    return edges;
}

/* The gaps at `shares` of the way along. */
SL_INLINE sl_edge_gaps sl_edges_gaps(sl_team team, sl_space space, int degree, sl_offset curve,
                                     const sl_edges *edges, sl_quad shares) {
    sl_quad t = edges->t + shares * edges->step;
    sl_quad gap[3];
    sl_curve_points(team, space, degree, curve, t - sl_quad_if(t > 1.0, SL_QUAD_ALL(1.0)), gap);
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        gap[c] -= edges->start[c] + shares * edges->along[c];
    }
    sl_edge_gaps gaps;
    gaps.square = sl_quads_dot(gap, gap);
    gaps.slide = sl_quads_dot(gap, edges->along);
    sl_quad shift = gaps.slide / (edges->square + DBL_MIN);
    shift = sl_quad_max(sl_quad_min(shift, 1.0 - shares), -shares);
    gaps.distance =
        sl_quad_max(SL_QUAD_ZERO, gaps.square - shift * (2.0 * gaps.slide - shift * edges->square));
    return gaps;
}

/* Whether a squared gap is over `least` of edge i, and more than the polygon's own corners near it
 * explain. That is how a poorly conditioned system shows: it magnifies the data's roughness into
 * waves. */
SL_ROUTINE bool sl_edge_wiggles(sl_team team, sl_row_data row, int i, double least, double gap) {
    sl_edge edge = sl_edge_at(team, row, i);
    double square = sl_quad_sum(edge.along * edge.along);
    bool wiggles = gap > least * least * square && square > 0;
    for (int k = 0; wiggles && k < 6; k++) {
        int other = i + (k % 2 ? 1 : -1) * (k / 2 + 1);
        other += !row.closed ? 0 : other < 0 ? row.count : other >= row.count ? -row.count : 0;
        if (other >= 0 && other < row.count - !row.closed) {
            sl_edge near = sl_edge_at(team, row, other);
            sl_quad turn = near.along * edge.step - edge.along * near.step;
            wiggles = gap * near.step * near.step * (4 << (k / 2 * 2)) > sl_quad_sum(turn * turn);
        }
    }
    return wiggles;
}

#endif
