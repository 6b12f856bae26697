/* Sample k of the row before is matched with sample FINE k + offset[k] of this row, which is
 * sampled FINE times as closely. Dynamic programming finds the offsets with the least sum of
 *
 *     turn^2 + NEARNESS gap^2 + RELAXING stretch^2,
 *
 * where the gap joins matched points, the turn is its derivative in v, and the stretch is that of
 * the offset; lengths are in perimeters. Tangents that oppose are what makes a section between two
 * rows cross itself, and the turn keeps them apart. */
#include "loft/warp.h"

#include <float.h>

#include "base/dispatch.h"

#define WORTH 0.02 /* the least gain in mean cost for which level 1 leaves arc length */

/* With fewer, a polygon's corners say more about its sampling than about its shape. */
enum {
    LEAST_POINTS = 16
};

typedef struct {
    int samples, fine;
    int reach;   /* the largest offset */
    int longest; /* step between matched samples of this row; the shortest is 1 */
    float nearness, relaxing;
} effort;

/* A nearness over 4 pi^2 keeps the corners of two coarse polygons on one circle from being matched
 * at the price of a twist. */
static const effort efforts[SL_MOST_WARP] = {{SL_OUTLINE_SAMPLES, 4, 24, 10, 100, 0.1F},
                                             {192, 8, 320, 40, 100, 0.02F},
                                             {384, 8, 640, 48, 10, 0.004F}};

typedef struct {
    effort effort;
    sl_outline before, row;
    int first, last;      /* k: more than a lap, so that the path has settled over the lap itself */
    int width;            /* offsets */
    unsigned char *steps; /* [last - first + 1, width]: the best step to each match */
    float *costs[2];      /* [longest + width + longest] */
} search;

static float square(float x) {
    return x * x;
}

static float cost_of(const search *s, int k, int j, int step) {
    const effort *e = &s->effort;
    float gap_x = s->row.x[j] - s->before.x[k];
    float gap_y = s->row.y[j] - s->before.y[k];
    float turn = square(gap_x - (s->row.x[j - step] - s->before.x[k - 1])) +
                 square(gap_y - (s->row.y[j - step] - s->before.y[k - 1]));
    return turn * square((float)e->samples) + e->nearness * (square(gap_x) + square(gap_y)) +
           e->relaxing * square((float)(step - e->fine) / (float)e->fine);
}

SL_DISPATCHED static void advance(const search *given, int k, const float *restrict costs,
                                  float *restrict next, int *restrict choices) {
    const search s = *given;
    int start = s.effort.fine * k - s.effort.reach;
    for (int o = 0; o < s.width; o++) {
        next[o] = FLT_MAX;
        choices[o] = s.effort.fine;
    }
    for (int step = 1; step <= s.effort.longest; step++) {
        for (int o = 0; o < s.width; o++) {
            float cost = costs[o + s.effort.fine - step] + cost_of(&s, k, start + o, step);
            choices[o] = cost < next[o] ? step : choices[o];
            next[o] = cost < next[o] ? cost : next[o];
        }
    }
}

/* Sets path[k] to the sample of this row that is matched with k, for k from 0 to a lap on. */
static void find_path(const search *s, int *choices, int *path) {
    int margin = s->effort.longest;
    for (int o = 0; o < s->width + 2 * margin; o++) {
        s->costs[0][o] = s->costs[1][o] = o >= margin && o < margin + s->width ? 0 : FLT_MAX / 2;
    }
    int turn = 0;
    for (int k = s->first; k <= s->last; k++, turn = !turn) {
        advance(s, k, s->costs[turn] + margin, s->costs[!turn] + margin, choices);
        for (int o = 0; o < s->width; o++) {
            s->steps[(k - s->first) * s->width + o] = (unsigned char)choices[o];
        }
    }
    const float *costs = s->costs[turn] + margin;
    int best = 0;
    for (int o = 1; o < s->width; o++) {
        best = costs[o] < costs[best] ? o : best;
    }
    for (int k = s->last; k >= 0; k--) {
        path[k] = s->effort.fine * k + best - s->effort.reach;
        best += s->effort.fine - s->steps[(k - s->first) * s->width + best];
    }
}

/* The mean cost of a path over the lap. */
static double mean_cost(const search *s, const int *path) {
    double sum = 0;
    for (int k = 1; k <= s->effort.samples; k++) {
        sum += cost_of(s, k, path[k], path[k] - path[k - 1]);
    }
    return sum / s->effort.samples;
}

/* That of level 1 with no warp, for which the outlines at hand are fine enough. */
static double plain_cost(const sl_outline *outline, const sl_outline *before) {
    search s = {.effort = efforts[0], .before = *before, .row = *outline};
    s.effort.fine = 1;
    int path[SL_OUTLINE_SAMPLES + 1];
    for (int k = 0; k <= SL_OUTLINE_SAMPLES; k++) {
        path[k] = k;
    }
    return mean_cost(&s, path);
}

/* The row's old parameter at each v = k / samples: the path, smoothed and closed. */
static void close_path(const effort *e, const int *path, double *old) {
    static const double kernel[5] = {1, 4, 6, 4, 1};
    int count = e->samples;
    double drift = 0;
    old[0] = 0;
    for (int k = 0; k < count; k++) {
        old[k + 1] = old[k];
        for (int d = 0; d < 5; d++) {
            int at = (k + d - 2 + count) % count;
            old[k + 1] += kernel[d] * (path[at + 1] - path[at]);
        }
    }
    for (int k = 0; k <= count; k++) {
        old[k] /= old[count];
        drift += k < count ? (double)path[k] / (count * e->fine) - old[k] : 0;
    }
    for (int k = 0; k <= count; k++) {
        old[k] += drift / count;
    }
}

static void apply(sl_row *row, const double *old, int count) {
    sl_row_shift(row, -old[0]);
    for (int i = 0, k = 0; i < row->count; i++) {
        while (k + 1 < count && old[k + 1] - old[0] <= row->t[i]) {
            k++;
        }
        row->t[i] = (k + (row->t[i] - (old[k] - old[0])) / (old[k + 1] - old[k])) / count;
    }
    sl_parameters_separate(row->t, row->count, 1 - SL_LEAST_STEP);
}

sl_code sl_row_warp(sl_row *row, sl_outline *outline, const sl_outline *before, int level,
                    sl_arena *arena) {
    double most = level == 1 ? plain_cost(outline, before) - WORTH : INFINITY;
    if (most <= 0 || (level == 1 && SL_MIN(row->count, before->row->count) < LEAST_POINTS)) {
        return SL_OK;
    }
    effort e = efforts[level - 1];
    search s = {.effort = e,
                .before = level == 1 ? *before : sl_outline_trace(before, e.samples, arena),
                .row = sl_outline_trace(outline, e.samples * e.fine, arena),
                .first = -e.samples / 4,
                .last = e.samples + e.samples / 4,
                .width = 2 * e.reach};
    s.steps = SL_NEW(arena, unsigned char, (s.last - s.first + 1) * s.width);
    s.costs[0] = SL_NEW(arena, float, s.width + 2 * e.longest);
    s.costs[1] = SL_NEW(arena, float, s.width + 2 * e.longest);
    int *choices = SL_NEW(arena, int, s.width);
    int *path = SL_NEW(arena, int, s.last + 1);
    double *old = SL_NEW(arena, double, e.samples + 1);
    if (!s.before.x || !s.row.x || !s.steps || !s.costs[0] || !s.costs[1] || !choices || !path ||
        !old) {
        return SL_ERROR_MEMORY;
    }
    find_path(&s, choices, path);
    if (mean_cost(&s, path) < most) {
        close_path(&e, path, old);
        apply(row, old, e.samples);
        *outline = sl_outline_trace(outline, SL_OUTLINE_SAMPLES, arena);
    }
    return outline->x ? SL_OK : SL_ERROR_MEMORY;
}
