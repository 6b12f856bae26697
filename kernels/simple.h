/* A quick proof that four sections of a surface do not cross themselves, from their control points.
 *
 * Each is cut at even steps of v into runs. A run lies in the box of its control points. Two runs
 * cannot cross if their boxes are apart, or if the control polygon from one to the other keeps to
 * one of eight headings. The same then holds for any polygon with its corners on the curve and one
 * at each cut. The sections stand side by side, in the parts of a quad. */
#ifndef SL_KERNELS_SIMPLE_H
#define SL_KERNELS_SIMPLE_H

#include "kernels/space.h"

#define SL_MOST_RUNS 100

/* Four blends of the same rows of a net, seen along a coordinate axis. */
typedef struct {
    int first, count;
    int x, y; /* the two coordinates that are kept */
    double weights[SL_MAX_ORDER][4];
} sl_four_blends;

/* The signs of some edges along x, y and the diagonals. */
typedef struct {
    sl_quad_bits any[4], all[4];
} sl_compass;

SL_INLINE sl_compass sl_compass_open(void) {
    sl_quad_bits none = SL_QUAD_NO_BITS;
    sl_compass compass = {{none, none, none, none}, {~none, ~none, ~none, ~none}};
    return compass;
}

SL_INLINE void sl_compass_add(sl_compass *compass, sl_quad dx, sl_quad dy) {
    sl_quad along[4] = {dx, dy, dx + dy, dx - dy};
    SL_UNROLL
    for (int k = 0; k < 4; k++) {
        compass->any[k] |= SL_QUAD_BITS(along[k]);
        compass->all[k] &= SL_QUAD_BITS(along[k]);
    }
}

/* A bit for each of the eight headings on which no edge goes back. */
SL_INLINE sl_quad_bits sl_compass_headings(const sl_compass *compass) {
    sl_quad_bits none = SL_QUAD_NO_BITS;
    sl_quad_bits headings = none;
    SL_UNROLL
    for (int k = 0; k < 4; k++) {
        headings |=
            ((compass->any[k] >= none) & (1L << k)) | ((compass->all[k] < none) & (16L << k));
    }
    return headings;
}

typedef struct {
    sl_quad most[2], least[2]; /* of x and y */
    sl_quad_bits headings;
} sl_run;

/* A divisor of SL_MOST_RUNS. */
SL_INLINE int sl_run_count(int spans) {
    return spans < 400 ? SL_MOST_RUNS / 4 : spans < 1000 ? SL_MOST_RUNS / 2 : SL_MOST_RUNS;
}

SL_INLINE sl_quad sl_four_blends_at(const sl_quad *weights, int count,
                                    SL_GLOBAL const double *values, int length) {
    sl_quad sum = weights[0] * values[0];
    for (int a = 1; a < count; a++) {
        sum += weights[a] * values[(sl_offset)a * length];
    }
    return sum;
}

/* The run of the control points first..last. `net` is [rows, 3, stride]. */
SL_INLINE sl_run sl_run_of(const sl_four_blends *blends, int count, SL_GLOBAL const double *net,
                           int stride, int first, int last) {
    SL_GLOBAL const double *xs = net + ((sl_offset)3 * blends->first + blends->x) * stride;
    SL_GLOBAL const double *ys = net + ((sl_offset)3 * blends->first + blends->y) * stride;
    sl_quad weights[SL_MAX_ORDER];
    SL_UNROLL
    for (int a = 0; a < SL_MAX_ORDER; a++) {
        weights[a] = SL_QUAD_LOAD(blends->weights[a]);
    }
    sl_quad x = sl_four_blends_at(weights, count, xs + first, 3 * stride);
    sl_quad y = sl_four_blends_at(weights, count, ys + first, 3 * stride);
    sl_run run = {{x, y}, {x, y}, SL_QUAD_NO_BITS};
    sl_compass compass = sl_compass_open();
    for (int j = first + 1; j <= last; j++) {
        sl_quad from[2] = {x, y};
        x = sl_four_blends_at(weights, count, xs + j, 3 * stride);
        y = sl_four_blends_at(weights, count, ys + j, 3 * stride);
        sl_compass_add(&compass, x - from[0], y - from[1]);
        run.most[0] = sl_quad_max(run.most[0], x);
        run.most[1] = sl_quad_max(run.most[1], y);
        run.least[0] = sl_quad_min(run.least[0], x);
        run.least[1] = sl_quad_min(run.least[1], y);
    }
    run.headings = sl_compass_headings(&compass);
    return run;
}

/* Nonzero for each section in which run `a` may cross itself or one in the half turn after it. */
SL_INLINE sl_quad_bits sl_run_doubts(SL_GLOBAL const sl_run *runs, int count, int a) {
    sl_run run = runs[a];
    sl_quad_bits doubts = SL_QUAD_NO_BITS;
    for (int step = 1; step <= count / 2; step++) {
        SL_GLOBAL const sl_run *other = runs + a + step - (a + step < count ? 0 : count);
        run.headings &= other->headings;
        doubts |= (run.headings == SL_QUAD_NO_BITS) & (run.most[0] >= other->least[0]) &
                  (run.most[1] >= other->least[1]) & (run.least[0] <= other->most[0]) &
                  (run.least[1] <= other->most[1]);
    }
    return doubts;
}

/* Sets proved[4]. The whole team calls it, and gets the same answer. `runs` is scratch
 * [SL_MOST_RUNS]. The space is closed, and its domain starts at 0. */
SL_ROUTINE void sl_prove_simple(sl_team team, sl_space space, int degree,
                                SL_GLOBAL const double *net, const sl_four_blends *blends,
                                SL_GLOBAL sl_run *runs, bool *proved) {
    int count = sl_run_count(space.spans);
    SL_TEAM_FOR (k, team, count) {
        int first = sl_space_span(team, space, degree, (double)k / count);
        int last = sl_space_span(team, space, degree, (double)(k + 1) / count) + degree;
        runs[k] = blends->count == 4 /* a cubic's, which is worth unrolling */
                      ? sl_run_of(blends, 4, net, space.stride, first, last)
                      : sl_run_of(blends, blends->count, net, space.stride, first, last);
    }
    sl_team_sync();
    sl_quad_bits doubts = SL_QUAD_NO_BITS;
    SL_TEAM_FOR (a, team, count) {
        doubts |= sl_run_doubts(runs, count, a);
    }
    proved[0] = sl_team_sum(team, SL_PART(doubts, 0) != 0) == 0;
    proved[1] = sl_team_sum(team, SL_PART(doubts, 1) != 0) == 0;
    proved[2] = sl_team_sum(team, SL_PART(doubts, 2) != 0) == 0;
    proved[3] = sl_team_sum(team, SL_PART(doubts, 3) != 0) == 0;
}

#endif
