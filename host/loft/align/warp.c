/* Sample k of the row before is matched with sample FINE k + offset[k] of this row, which is
 * sampled FINE times as closely. Dynamic programming finds the offsets with the least sum of
 *
 *     turn^2 + NEARNESS gap^2 + RELAXING stretch^2,
 *
 * where the gap joins matched points, the turn is its derivative in v, and the stretch is that of
 * the offset; lengths are in perimeters. Tangents that oppose are what makes a section between two
 * rows cross itself, and the turn keeps them apart. */
#include "loft/align/warp.h"

#include <float.h>
#include <string.h>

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

enum {
    LONGEST_STEP = 48, /* of any effort */
    BLOCK = 16         /* offsets that are worked on at once; it divides twice each reach */
};

typedef struct {
    effort effort;
    sl_outline before, row;
    int first, last; /* k: more than a lap, so that the path has settled over the lap itself */
    int width;       /* offsets */
    float *totals;   /* [last - first + 2, longest + width], then `longest` more: see totals_at() */
    float stretches[LONGEST_STEP + 1]; /* the cost of each step's stretch */
} search;

static float square(float x) {
    return x * x;
}

/* Costs are kept divided by samples^2, which saves the turn a multiplication. */
static void price_steps(search *s) {
    const effort *e = &s->effort;
    for (int step = 1; step <= e->longest; step++) {
        s->stretches[step] =
            e->relaxing * square((float)(step - e->fine) / (float)(e->fine * e->samples));
    }
}

static inline float gap_cost(const search *s, int k, int j) {
    return s->effort.nearness / square((float)s->effort.samples) *
           (square(s->row.x[j] - s->before.x[k]) + square(s->row.y[j] - s->before.y[k]));
}

static inline float step_cost(const search *s, int k, int j, int step) {
    float x = s->row.x[j] - (s->before.x[k] - s->before.x[k - 1]);
    float y = s->row.y[j] - (s->before.y[k] - s->before.y[k - 1]);
    return square(x - s->row.x[j - step]) + square(y - s->row.y[j - step]) + s->stretches[step];
}

/* The least cost of a path up to sample k, by offset. Those out of reach on both sides are vast. */
static float *totals_at(const search *s, int k) {
    return s->totals + (size_t)(k - s->first + 1) * (s->effort.longest + s->width) +
           s->effort.longest;
}

SL_DISPATCHED static void advance(const search *s, int k, const float *restrict totals,
                                  float *restrict next) {

    int start = s->effort.fine * k - s->effort.reach;
    totals += s->effort.fine;
    for (int block = 0; block < s->width; block += BLOCK) {
        float least[BLOCK];
        for (int i = 0; i < BLOCK; i++) {
            least[i] = FLT_MAX;
        }
        for (int step = 1; step <= s->effort.longest; step++) {
#pragma GCC unroll 2 /* two vectors; unrolled any further, GCC would not use them */
            for (int i = 0; i < BLOCK; i++) {
                float total = totals[block + i - step] + step_cost(s, k, start + block + i, step);
                least[i] = SL_MIN(total, least[i]);
            }
        }
        for (int i = 0; i < BLOCK; i++) {
            next[block + i] = least[i] + gap_cost(s, k, start + block + i);
        }
    }
}

/* The step that advance() took to match k with sample j. */
static int best_step(const search *s, int k, int j) {
    const float *totals = totals_at(s, k - 1) + j - (s->effort.fine * (k - 1) - s->effort.reach);
    int best = s->effort.fine;
    float least = FLT_MAX;
    for (int step = 1; step <= s->effort.longest; step++) {
        float total = totals[-step] + step_cost(s, k, j, step);
        best = total < least ? step : best;
        least = SL_MIN(total, least);
    }
    return best;
}

/* Sets path[k] to the sample of this row that is matched with k, for k from 0 to a lap on. */
static void find_path(const search *s, int *path) {
    for (int k = s->first - 1; k <= s->last + 1; k++) {
        for (int o = -s->effort.longest; o < 0; o++) {
            totals_at(s, k)[o] = FLT_MAX / 2;
        }
    }
    memset(totals_at(s, s->first - 1), 0, sizeof(float) * (size_t)s->width);
    for (int k = s->first; k <= s->last; k++) {
        advance(s, k, totals_at(s, k - 1), totals_at(s, k));
    }
    const float *totals = totals_at(s, s->last);
    int best = 0;
    for (int o = 1; o < s->width; o++) {
        best = totals[o] < totals[best] ? o : best;
    }
    path[s->last] = s->effort.fine * s->last + best - s->effort.reach;
    for (int k = s->last; k > 0; k--) {
        path[k - 1] = path[k] - best_step(s, k, path[k]);
    }
}

/* The mean cost of a path over the lap. */
static double mean_cost(const search *s, const int *path) {
    double sum = 0;
    for (int k = 1; k <= s->effort.samples; k++) {
        sum += gap_cost(s, k, path[k]) + step_cost(s, k, path[k], path[k] - path[k - 1]);
    }
    return sum * s->effort.samples;
}

/* That of level 1 with no warp, for which the outlines at hand are fine enough. */
static double plain_cost(const sl_outline *outline, const sl_outline *before) {
    search s = {.effort = efforts[0], .before = *before, .row = *outline};
    s.effort.fine = 1; /* whose step has no stretch */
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
    s.totals = SL_NEW(arena, float, (s.last - s.first + 2) * (e.longest + s.width) + e.longest);
    int *path = SL_NEW(arena, int, s.last + 1);
    double *old = SL_NEW(arena, double, e.samples + 1);
    if (!s.before.x || !s.row.x || !s.totals || !path || !old) {
        return SL_ERROR_MEMORY;
    }
    price_steps(&s);
    find_path(&s, path);
    if (mean_cost(&s, path) < most) {
        close_path(&e, path, old);
        apply(row, old, e.samples);
        *outline = sl_outline_trace(outline, SL_OUTLINE_SAMPLES, arena);
    }
    return outline->x ? SL_OK : SL_ERROR_MEMORY;
}
