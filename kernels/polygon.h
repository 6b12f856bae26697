/* Whether a closed polygon in the plane crosses itself, decided by a team in about linear time.
 * Edges are boxed in runs, and runs in bundles; only runs whose boxes meet are compared. */
#ifndef SL_KERNELS_POLYGON_H
#define SL_KERNELS_POLYGON_H

#include "kernels/portable.h"

#define SL_RUN 8     /* edges */
#define SL_BUNDLE 16 /* runs */

/* A product of two areas that rounding explains, for coordinates up to about 1. */
#define SL_AREA_NOISE 1e-34

typedef struct {
    double low[2], high[2];
} sl_box;

typedef struct {
    SL_GLOBAL double *x, *y; /* [count + 1]: the first corner is repeated */
    SL_GLOBAL sl_box *boxes; /* scratch [sl_polygon_boxes(count)] */
    int count;
    double least; /* the reach of the smallest loop that counts */
} sl_polygon;

SL_INLINE int sl_polygon_boxes(int count) {
    return count / SL_RUN + count / (SL_RUN * SL_BUNDLE) + 2;
}

SL_INLINE sl_box sl_box_join(sl_box a, sl_box b) {
    SL_UNROLL
    for (int c = 0; c < 2; c++) {
        a.low[c] = b.low[c] < a.low[c] ? b.low[c] : a.low[c];
        a.high[c] = b.high[c] > a.high[c] ? b.high[c] : a.high[c];
    }
    return a;
}

SL_INLINE bool sl_box_meets(sl_box a, sl_box b) {
    return (a.low[0] <= b.high[0]) & (b.low[0] <= a.high[0]) & (a.low[1] <= b.high[1]) &
           (b.low[1] <= a.high[1]);
}

SL_INLINE sl_box sl_polygon_corner(sl_polygon polygon, int i) {
    sl_box box = {{polygon.x[i], polygon.y[i]}, {polygon.x[i], polygon.y[i]}};
    return box;
}

SL_INLINE int sl_polygon_run_end(sl_polygon polygon, int run) {
    return (run + 1) * SL_RUN < polygon.count ? (run + 1) * SL_RUN : polygon.count;
}

/* Whether the ends of edge b lie on opposite sides of edge a. */
SL_INLINE bool sl_polygon_straddles(sl_polygon polygon, int a, int b) {
    SL_GLOBAL const double *x = polygon.x;
    SL_GLOBAL const double *y = polygon.y;
    double dx = x[a + 1] - x[a];
    double dy = y[a + 1] - y[a];
    return (dx * (y[b] - y[a]) - dy * (x[b] - x[a])) *
               (dx * (y[b + 1] - y[a]) - dy * (x[b + 1] - x[a])) <
           -SL_AREA_NOISE;
}

/* Whether the corners first..last advance all the way along their chord, and so cannot cross. */
SL_INLINE bool sl_polygon_advances(sl_polygon polygon, int first, int last) {
    SL_GLOBAL const double *x = polygon.x;
    SL_GLOBAL const double *y = polygon.y;
    double dx = x[last] - x[first];
    double dy = y[last] - y[first];
    bool advances = true;
    for (int i = first; i < last; i++) {
        advances &= dx * (x[i + 1] - x[i]) + dy * (y[i + 1] - y[i]) > 0;
    }
    return advances;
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

/* An edge of the run a, with a later one of the run b. */
SL_INLINE sl_edge_pair sl_polygon_compare(sl_polygon polygon, int a, int b) {
    for (int i = a * SL_RUN; i < sl_polygon_run_end(polygon, a); i++) {
        for (int j = a == b ? i + 2 : b * SL_RUN; j < sl_polygon_run_end(polygon, b); j++) {
            if (sl_polygon_straddles(polygon, i, j) && sl_polygon_straddles(polygon, j, i) &&
                sl_polygon_loop_counts(polygon, i, j)) {
                return (double)i * polygon.count + j;
            }
        }
    }
    return -1;
}

SL_INLINE sl_edge_pair sl_polygon_search(sl_polygon polygon, int run, int runs) {
    int next = run + 1 < runs ? run + 1 : run;
    sl_edge_pair found = -1;
    if (!sl_polygon_advances(polygon, run * SL_RUN, sl_polygon_run_end(polygon, next))) {
        found = sl_polygon_compare(polygon, run, run);
        found = found < 0 ? sl_polygon_compare(polygon, run, next) : found;
    }
    sl_box box = polygon.boxes[run];
    for (int other = run + 2; other < runs && found < 0; other++) {
        if (other % SL_BUNDLE == 0 && !sl_box_meets(box, polygon.boxes[runs + other / SL_BUNDLE])) {
            other += SL_BUNDLE - 1;
        } else if (sl_box_meets(box, polygon.boxes[other])) {
            found = sl_polygon_compare(polygon, run, other);
        }
    }
    return found;
}

/* The whole team calls it, and gets the same answer. */
SL_INLINE sl_edge_pair sl_polygon_crossing(sl_team team, sl_polygon polygon) {
    int runs = (polygon.count + SL_RUN - 1) / SL_RUN;
    sl_team_sync();
    SL_TEAM_FOR (run, team, runs) {
        sl_box box = sl_polygon_corner(polygon, run * SL_RUN);
        for (int i = run * SL_RUN + 1; i <= sl_polygon_run_end(polygon, run); i++) {
            box = sl_box_join(box, sl_polygon_corner(polygon, i));
        }
        polygon.boxes[run] = box;
    }
    sl_team_sync();
    SL_TEAM_FOR (bundle, team, (runs + SL_BUNDLE - 1) / SL_BUNDLE) {
        sl_box box = polygon.boxes[bundle * SL_BUNDLE];
        for (int run = bundle * SL_BUNDLE + 1; run < runs && run < (bundle + 1) * SL_BUNDLE;
             run++) {
            box = sl_box_join(box, polygon.boxes[run]);
        }
        polygon.boxes[runs + bundle] = box;
    }
    sl_team_sync();
    sl_edge_pair found = -1;
    SL_TEAM_FOR (run, team, runs) {
        found = sl_worse(found, sl_polygon_search(polygon, run, runs));
    }
    return sl_team_worst(team, found);
}

#endif
