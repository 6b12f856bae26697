/* Finding where a closed plane curve crosses itself, by tracing it as polygons. */
#ifndef SL_KERNELS_CROSSING_H
#define SL_KERNELS_CROSSING_H

#include "kernels/curl.h"
#include "kernels/lanes.h"
#include "kernels/nodes.h"

/* Of the polygon at even steps of v, which has a corner at every cut of simple.h. */
#define SL_COARSE_CORNERS (4 * SL_MOST_RUNS)
#define SL_SKETCH_CORNERS 256

typedef struct {
    SL_GLOBAL const double *x, *y; /* control points, about a point likely to see the whole curve */
    SL_GLOBAL double *scratch;     /* [sl_crossing_scratch()] */
    double least_loop;             /* as in sl_polygon */
    bool coarse;                   /* whether the coarse polygon must be simple too */
} sl_crossing_search;

SL_INLINE int sl_crossing_corners(sl_nodes nodes) {
    int fine = nodes.nodes * nodes.space.stride;
    return (fine > SL_COARSE_CORNERS ? fine : SL_COARSE_CORNERS) + SL_POLYGON_PADDING;
}

SL_INLINE sl_offset sl_crossing_scratch(sl_nodes nodes) {
    int corners = sl_crossing_corners(nodes);
    return (sl_offset)2 * corners + (sl_offset)4 * sl_polygon_boxes(corners);
}

/* Whether the control polygon (x, y) turns once round the origin, never backwards. No line through
 * the origin then cuts it, nor therefore the curve, more than twice: the curve is simple. */
SL_ROUTINE bool sl_is_star(sl_team team, SL_GLOBAL const double *x, SL_GLOBAL const double *y,
                           int edges) {
    int forward = 0;
    int passes = 0;
    SL_TEAM_FOR (j, team, edges) {
        forward += x[j] * y[j + 1] > y[j] * x[j + 1];
        passes += (y[j] < 0) != (y[j + 1] < 0);
    }
    double turning = sl_team_sum(team, forward);
    double cuts = sl_team_sum(team, passes);
    return turning == edges && cuts == 2;
}

/* The polygon through the curve (x, y) at even steps of v. */
SL_INLINE void sl_trace_coarse(sl_team team, sl_space space, int degree, SL_GLOBAL const double *x,
                               SL_GLOBAL const double *y, sl_polygon polygon) {
    SL_TEAM_FOR (i, team, SL_COARSE_CORNERS) {
        sl_quad values[2];
        int span = sl_space_basis(team, space, degree, i * (1.0 / SL_COARSE_CORNERS), values);
        polygon.x[i] = sl_quad_sum(sl_basis_terms(values, degree, x + span));
        polygon.y[i] = sl_quad_sum(sl_basis_terms(values, degree, y + span));
    }
}

/* The polygon through it at the Gauss nodes. */
SL_INLINE void sl_trace_fine(sl_team team, sl_nodes nodes, int degree, SL_GLOBAL const double *x,
                             SL_GLOBAL const double *y, sl_polygon polygon) {
    for (int node = 0; node < nodes.nodes; node++) {
        SL_GLOBAL const double *table = sl_nodes_table(team, nodes, degree, node, 0);
        SL_LANES_FOR (j, team, nodes.space.spans) {
            sl_lanes sum_x = SL_SPREAD(0.0);
            sl_lanes sum_y = SL_SPREAD(0.0);
            SL_UNROLL
            for (int i = 0; i <= degree; i++) {
                sl_lanes value = SL_LOAD(table + (sl_offset)i * nodes.space.stride + j);
                sum_x += value * SL_LOAD(x + j + i);
                sum_y += value * SL_LOAD(y + j + i);
            }
            double each[2][SL_LANES];
            SL_STORE(sum_x, each[0]);
            SL_STORE(sum_y, each[1]);
            for (int lane = 0; lane < SL_LANES; lane++) {
                polygon.x[(j + lane) * nodes.nodes + node] = each[0][lane];
                polygon.y[(j + lane) * nodes.nodes + node] = each[1][lane];
            }
        }
    }
}

/* The ways to trace a curve, in the order that they are tried. */
enum {
    SL_TRACE_SKETCH, /* every few control points: enough to rule out a large loop on a fine net */
    SL_TRACE_FINE,
    SL_TRACE_COARSE
};

/* Returns the number of corners. */
SL_INLINE int sl_trace(sl_team team, sl_nodes nodes, int degree, sl_crossing_search search, int way,
                       sl_polygon polygon) {
    if (way == SL_TRACE_FINE) {
        sl_trace_fine(team, nodes, degree, search.x, search.y, polygon);
        return nodes.nodes * nodes.space.spans;
    }
    if (way == SL_TRACE_COARSE) {
        sl_trace_coarse(team, nodes.space, degree, search.x, search.y, polygon);
        return SL_COARSE_CORNERS;
    }
    int skip = nodes.space.spans / SL_SKETCH_CORNERS;
    SL_TEAM_FOR (i, team, nodes.space.spans / skip) {
        polygon.x[i] = search.x[i * skip];
        polygon.y[i] = search.y[i * skip];
    }
    return nodes.space.spans / skip;
}

/* Sets crossing[2] to about the two v at which the curve crosses itself, if it does. */
SL_INLINE void sl_find_crossing(sl_team team, sl_nodes nodes, int degree, sl_crossing_search search,
                                double *crossing) {
    sl_space space = nodes.space;
    if (sl_is_star(team, search.x, search.y,
                   space.periodic ? space.spans : space.spans + degree - 1)) {
        return;
    }
    int corners = sl_crossing_corners(nodes);
    sl_polygon polygon = {search.scratch, search.scratch + corners, search.scratch + 2 * corners, 0,
                          search.least_loop};
    bool sketch = search.least_loop > 0 && space.spans >= SL_SKETCH_CORNERS;
    int last = search.coarse ? SL_TRACE_COARSE : SL_TRACE_FINE;
    SL_ROLLED
    for (int way = sketch ? SL_TRACE_SKETCH : SL_TRACE_FINE; way <= last; way++) {
        polygon.count = sl_trace(team, nodes, degree, search, way, polygon);
        sl_offset pair = (sl_offset)sl_polygon_crossing(team, polygon);
        for (int k = 0; way != SL_TRACE_SKETCH && pair >= 0 && k < 2; k++) {
            int edge = (int)(k ? pair % polygon.count : pair / polygon.count);
            crossing[k] = way == SL_TRACE_COARSE
                              ? (edge + 0.5) / polygon.count
                              : sl_piece(team, space, degree, edge / nodes.nodes)[SL_PIECE_MIDDLE];
        }
        if (way == SL_TRACE_SKETCH ? pair < 0 : pair >= 0) {
            return;
        }
    }
    int curl = search.least_loop > 0 ? -1 : sl_find_curl(team, space, degree, search.x, search.y);
    for (int k = 0; curl >= 0 && k < 2; k++) {
        crossing[k] = sl_piece(team, space, degree, (curl + k) % space.spans)[SL_PIECE_MIDDLE];
    }
}

#endif
