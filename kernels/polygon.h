/* Whether a closed polygon in the plane crosses itself, decided by a team in about linear time.
 * Edges are boxed in runs, and runs in bundles; only runs whose boxes meet are compared. */
#ifndef SL_KERNELS_POLYGON_H
#define SL_KERNELS_POLYGON_H

#include "kernels/quad.h"

#define SL_RUN 8                            /* edges */
#define SL_BUNDLE 8                         /* runs */
#define SL_POLYGON_PADDING (2 * SL_RUN + 4) /* copies of the first corner */

/* A product of two areas that rounding explains, for coordinates up to about 1. */
#define SL_AREA_NOISE 1e-34

typedef struct {
    SL_GLOBAL double *x, *y; /* [count + SL_POLYGON_PADDING] */
    SL_GLOBAL double *boxes; /* scratch [4, sl_polygon_boxes(count)]: the most of x, y, -x, -y */
    int count;
    double least; /* the reach of the smallest loop that counts */
} sl_polygon;

/* The runs' boxes come first, and those of the bundles from here. Empty ones pad both. */
SL_INLINE int sl_polygon_first_bundle(int count) {
    return count / SL_RUN + 2 * SL_BUNDLE;
}

SL_INLINE int sl_polygon_boxes(int count) {
    return sl_polygon_first_bundle(count) + count / (SL_RUN * SL_BUNDLE) + SL_BUNDLE;
}

SL_INLINE SL_GLOBAL double *sl_polygon_side(sl_polygon polygon, int side) {
    return polygon.boxes + (sl_offset)side * sl_polygon_boxes(polygon.count);
}

SL_INLINE double sl_largest_of_8(SL_GLOBAL const double *values, double sign) {
    return sl_quad_largest(
        sl_quad_max(sign * SL_QUAD_LOAD(values), sign * SL_QUAD_LOAD(values + 4)));
}

SL_INLINE void sl_polygon_build_boxes(sl_team team, sl_polygon polygon, int runs) {
    int bundles = sl_polygon_first_bundle(polygon.count);
    SL_TEAM_FOR (run, team, bundles) {
        SL_UNROLL
        for (int side = 0; side < 4; side++) {
            SL_GLOBAL const double *values = side % 2 ? polygon.y : polygon.x;
            double sign = side < 2 ? 1 : -1;
            sl_polygon_side(polygon, side)[run] =
                run < runs ? sl_larger(sl_largest_of_8(values + run * SL_RUN, sign),
                                       sign * values[(run + 1) * SL_RUN])
                           : -DBL_MAX;
        }
    }
    sl_team_sync();
    SL_TEAM_FOR (bundle, team, sl_polygon_boxes(polygon.count) - bundles) {
        SL_UNROLL
        for (int side = 0; side < 4; side++) {
            SL_GLOBAL double *sides = sl_polygon_side(polygon, side);
            sides[bundles + bundle] = bundle * SL_BUNDLE < runs
                                          ? sl_largest_of_8(sides + bundle * SL_BUNDLE, 1)
                                          : -DBL_MAX;
        }
    }
    sl_team_sync();
}

/* How far the box of `run` overlaps each of the four from `first`; negative where they are apart.
 */
SL_INLINE sl_quad sl_polygon_overlaps(sl_polygon polygon, int run, int first) {
    sl_quad sums[4];
    SL_UNROLL
    for (int side = 0; side < 4; side++) {
        sums[side] = sl_polygon_side(polygon, side ^ 2)[run] +
                     SL_QUAD_LOAD(sl_polygon_side(polygon, side) + first);
    }
    return sl_quad_min(sl_quad_min(sums[0], sums[1]), sl_quad_min(sums[2], sums[3]));
}

SL_INLINE int sl_polygon_run_end(sl_polygon polygon, int run) {
    return (run + 1) * SL_RUN < polygon.count ? (run + 1) * SL_RUN : polygon.count;
}

/* Four segments side by side. */
typedef struct {
    sl_quad x[2], y[2]; /* of their starts and their ends */
} sl_segments;

/* The four edges from corner i, or edge i four times. Macros, as the arrays may be in any memory.
 */
#define SL_FOUR_EDGES(xs, ys, i)                                                                   \
    sl_segments_between(SL_QUAD_LOAD((xs) + (i)), SL_QUAD_LOAD((ys) + (i)),                        \
                        SL_QUAD_LOAD((xs) + (i) + 1), SL_QUAD_LOAD((ys) + (i) + 1))
#define SL_ONE_EDGE(xs, ys, i)                                                                     \
    sl_segments_between(SL_QUAD_ALL((xs)[i]), SL_QUAD_ALL((ys)[i]), SL_QUAD_ALL((xs)[(i) + 1]),    \
                        SL_QUAD_ALL((ys)[(i) + 1]))

SL_INLINE sl_segments sl_segments_between(sl_quad x, sl_quad y, sl_quad to_x, sl_quad to_y) {
    sl_segments segments = {{x, to_x}, {y, to_y}};
    return segments;
}

/* Negative where the ends of b lie on opposite sides of a. */
SL_INLINE sl_quad sl_segments_straddle(sl_segments a, sl_segments b) {
    sl_quad dx = a.x[1] - a.x[0];
    sl_quad dy = a.y[1] - a.y[0];
    return (dx * (b.y[0] - a.y[0]) - dy * (b.x[0] - a.x[0])) *
           (dx * (b.y[1] - a.y[0]) - dy * (b.x[1] - a.x[0]));
}

/* 1 where they cross, else 0. Segments that share an end do not. */
SL_INLINE sl_quad sl_segments_cross(sl_segments a, sl_segments b) {
    sl_quad worse = sl_quad_max(sl_segments_straddle(a, b), sl_segments_straddle(b, a));
    return sl_quad_if(worse < -SL_AREA_NOISE, SL_QUAD_ALL(1.0));
}

/* Whether two runs from `first` never go back along their chord, and so cannot cross. */
SL_INLINE bool sl_polygon_advances(sl_polygon polygon, int first) {
    SL_GLOBAL const double *x = polygon.x + first;
    SL_GLOBAL const double *y = polygon.y + first;
    double dx = x[2 * SL_RUN] - x[0];
    double dy = y[2 * SL_RUN] - y[0];
    sl_quad back = SL_QUAD_ZERO;
    SL_UNROLL
    for (int i = 0; i < 2 * SL_RUN; i += 4) {
        back = sl_quad_max(back, dx * (SL_QUAD_LOAD(x + i) - SL_QUAD_LOAD(x + i + 1)) +
                                     dy * (SL_QUAD_LOAD(y + i) - SL_QUAD_LOAD(y + i + 1)));
    }
    return sl_quad_sum(back) == 0 && dx * dx + dy * dy > 0;
}

/* Whether the loop between the crossing edges i < j reaches far enough to count. */
SL_INLINE bool sl_polygon_loop_counts(sl_polygon polygon, int i, int j) {
    int tip = (i + j + 1 + (2 * (j - i) > polygon.count ? polygon.count : 0)) / 2 % polygon.count;
    double dx = polygon.x[tip] - polygon.x[i];
    double dy = polygon.y[tip] - polygon.y[i];
    return dx * dx + dy * dy >= polygon.least * polygon.least;
}

/* Two edges that cross, as first count + second; or -1. A double holds that exactly. */
typedef double sl_edge_pair;

/* An edge of the run a, with one of the run b, which is not before it. */
SL_INLINE sl_edge_pair sl_polygon_compare(sl_polygon polygon, int a, int b) {
    for (int i = a * SL_RUN; i < sl_polygon_run_end(polygon, a); i++) {
        sl_segments edge = SL_ONE_EDGE(polygon.x, polygon.y, i);
        for (int j = a == b ? i + 2 : b * SL_RUN; j < sl_polygon_run_end(polygon, b); j += 4) {
            sl_quad crosses = sl_segments_cross(edge, SL_FOUR_EDGES(polygon.x, polygon.y, j));
            for (int k = 0; sl_quad_sum(crosses) > 0 && k < 4; k++) {
                if (sl_quad_part(crosses, k) > 0 && sl_polygon_loop_counts(polygon, i, j + k)) {
                    return (double)i * polygon.count + j + k;
                }
            }
        }
    }
    return -1;
}

/* The first bundle from `bundle` on whose box meets that of `run`; else one past the runs. */
SL_INLINE int sl_polygon_next_bundle(sl_polygon polygon, int run, int bundle, int runs) {
    for (; bundle * SL_BUNDLE < runs; bundle += 4) {
        sl_quad overlaps =
            sl_polygon_overlaps(polygon, run, sl_polygon_first_bundle(polygon.count) + bundle);
        if (sl_quad_largest(overlaps) >= 0) {
            int k = 0;
            while (!(sl_quad_part(overlaps, k) >= 0)) {
                k++;
            }
            return bundle + k;
        }
    }
    return bundle;
}

/* An edge of `run` with any later one. */
SL_INLINE sl_edge_pair sl_polygon_search(sl_polygon polygon, int run, int runs) {
    int first = sl_polygon_advances(polygon, run * SL_RUN) ? run + 2 : run;
    while (first < runs) {
        sl_quad overlaps[2] = {sl_polygon_overlaps(polygon, run, first),
                               sl_polygon_overlaps(polygon, run, first + 4)};
        bool any = sl_quad_largest(sl_quad_max(overlaps[0], overlaps[1])) >= 0;
        for (int k = 0; any && k < SL_BUNDLE; k++) {
            sl_edge_pair found = sl_quad_part(overlaps[k / 4], k % 4) >= 0
                                     ? sl_polygon_compare(polygon, run, first + k)
                                     : -1;
            if (found >= 0) {
                return found;
            }
        }
        first = SL_BUNDLE * sl_polygon_next_bundle(polygon, run, first / SL_BUNDLE + 1, runs);
    }
    return -1;
}

/* Pads the polygon first. The whole team calls it, and gets the same answer. */
SL_ROUTINE sl_edge_pair sl_polygon_crossing(sl_team team, sl_polygon polygon) {
    int runs = (polygon.count + SL_RUN - 1) / SL_RUN;
    sl_team_sync();
    SL_TEAM_FOR (i, team, SL_POLYGON_PADDING) {
        polygon.x[polygon.count + i] = polygon.x[0];
        polygon.y[polygon.count + i] = polygon.y[0];
    }
    sl_team_sync();
    sl_polygon_build_boxes(team, polygon, runs);
    sl_edge_pair found = -1;
    SL_TEAM_FOR (run, team, runs) {
        found = sl_worse(found, sl_polygon_search(polygon, run, runs));
    }
    return sl_team_worst(team, found);
}

#endif
