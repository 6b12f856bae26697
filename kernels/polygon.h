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
    SL_GLOBAL double *boxes; /* scratch [sl_polygon_boxes(count), 4]: the most of x, y, -x, -y */
    int count;
    double least; /* the reach of the smallest loop that counts */
} sl_polygon;

SL_INLINE int sl_polygon_boxes(int count) {
    return count / SL_RUN + count / (SL_RUN * SL_BUNDLE) + 2;
}

SL_INLINE sl_quad sl_polygon_box(sl_polygon polygon, int run) {
    sl_quad most[4];
    SL_UNROLL
    for (int k = 0; k < 3; k++) {
        int first = run * SL_RUN + (k ? 4 * k - 3 : 0);
        sl_quad x = SL_QUAD_LOAD(polygon.x + first);
        sl_quad y = SL_QUAD_LOAD(polygon.y + first);
        most[0] = k ? sl_quad_max(most[0], x) : x;
        most[1] = k ? sl_quad_max(most[1], y) : y;
        most[2] = k ? sl_quad_max(most[2], -x) : -x;
        most[3] = k ? sl_quad_max(most[3], -y) : -y;
    }
    return sl_quad_maxima(most[0], most[1], most[2], most[3]);
}

/* `mirrored` is a box with its halves swapped. */
SL_INLINE bool sl_polygon_meets(sl_polygon polygon, sl_quad mirrored, int box) {
    return !sl_quad_any_negative(mirrored + SL_QUAD_LOAD(polygon.boxes + 4 * box));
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

/* Whether two runs from `first` never go back along their chord, and so cannot cross. */
SL_INLINE bool sl_polygon_advances(sl_polygon polygon, int first) {
    SL_GLOBAL const double *x = polygon.x + first;
    SL_GLOBAL const double *y = polygon.y + first;
    double dx = x[2 * SL_RUN] - x[0];
    double dy = y[2 * SL_RUN] - y[0];
    sl_quad back = SL_QUAD(0.0, 0.0, 0.0, 0.0);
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
    if (!sl_polygon_advances(polygon, run * SL_RUN)) {
        found = sl_polygon_compare(polygon, run, run);
        found = found < 0 ? sl_polygon_compare(polygon, run, next) : found;
    }
    SL_GLOBAL const double *box = polygon.boxes + 4 * run;
    sl_quad mirrored = SL_QUAD(box[2], box[3], box[0], box[1]);
    for (int bundle = (run + 2) / SL_BUNDLE; bundle * SL_BUNDLE < runs; bundle++) {
        if (!sl_polygon_meets(polygon, mirrored, runs + bundle)) {
            continue;
        }
        int end = (bundle + 1) * SL_BUNDLE < runs ? (bundle + 1) * SL_BUNDLE : runs;
        for (int other = bundle * SL_BUNDLE; other < end; other++) {
            if ((other > next) & sl_polygon_meets(polygon, mirrored, other) && found < 0) {
                found = sl_polygon_compare(polygon, run, other);
            }
        }
    }
    return found;
}

/* Pads the polygon first. The whole team calls it, and gets the same answer. */
SL_INLINE sl_edge_pair sl_polygon_crossing(sl_team team, sl_polygon polygon) {
    int runs = (polygon.count + SL_RUN - 1) / SL_RUN;
    sl_team_sync();
    SL_TEAM_FOR (i, team, SL_POLYGON_PADDING) {
        polygon.x[polygon.count + i] = polygon.x[0];
        polygon.y[polygon.count + i] = polygon.y[0];
    }
    sl_team_sync();
    SL_TEAM_FOR (run, team, runs) {
        SL_QUAD_STORE(sl_polygon_box(polygon, run), polygon.boxes + 4 * run);
    }
    sl_team_sync();
    SL_TEAM_FOR (bundle, team, (runs + SL_BUNDLE - 1) / SL_BUNDLE) {
        sl_quad box = SL_QUAD_LOAD(polygon.boxes + 4 * bundle * SL_BUNDLE);
        for (int run = bundle * SL_BUNDLE + 1; run < runs && run < (bundle + 1) * SL_BUNDLE;
             run++) {
            box = sl_quad_max(box, SL_QUAD_LOAD(polygon.boxes + 4 * run));
        }
        SL_QUAD_STORE(box, polygon.boxes + 4 * (runs + bundle));
    }
    sl_team_sync();
    sl_edge_pair found = -1;
    SL_TEAM_FOR (run, team, runs) {
        found = sl_worse(found, sl_polygon_search(polygon, run, runs));
    }
    return sl_team_worst(team, found);
}

#endif
