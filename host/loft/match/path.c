#include "loft/match/path.h"

#include <float.h>

#include "base/dispatch.h"
#include "base/error.h"

enum {
    MOST_COARSE = 48, /* samples of outlines whose pairs are all searched */
    LEAST_COARSE = 6,
    MOST_LEVELS = 24
};

#define DIAGONAL 1.5F /* the weight of a step along both outlines */
#define FAR (FLT_MAX / 4)

/* For each sample j of the row, up to its count inclusive: some samples of the one before. */
typedef struct {
    int *first, *last;
} band;

typedef struct {
    const sl_trace *before, *row;
    float step;
    band band;
    size_t *starts; /* of each j in `totals` */
    float *totals;  /* the least cost of a path to each pair in the band */
} search;

void sl_path_counts(const double lengths[2], double step, int counts[2]) {
    int unit = 1;
    while (SL_MAX(lengths[0], lengths[1]) / (step * unit) > MOST_COARSE) {
        unit *= 2;
    }
    for (int k = 0; k < 2; k++) {
        counts[k] = unit * SL_MAX((int)(lengths[k] / (step * unit) + 0.5), LEAST_COARSE);
    }
}

static inline float cost_of(const sl_trace *before, int i, float x, float y, float tx, float ty,
                            float step) {
    float dx = before->x[i] - x;
    float dy = before->y[i] - y;
    float turn = 1 - before->tx[i] * tx - before->ty[i] * ty;
    return sqrtf(dx * dx + dy * dy + 2 * step * step) + 2.8F * step * turn * turn;
}

/* above[i] is the total of the pair (i, j - 1), and becomes that of (i, j). */
SL_DISPATCHED static void fill(const search *s, float *restrict above, float *restrict costs) {
    const sl_trace before = *s->before;
    float step = s->step;
    for (int j = 0; j <= s->row->count; j++) {
        int first = s->band.first[j];
        int width = s->band.last[j] - first + 1;
        float *restrict totals = s->totals + s->starts[j];
        float x = s->row->x[j];
        float y = s->row->y[j];
        float tx = s->row->tx[j];
        float ty = s->row->ty[j];
        /* Whole vectors, which run on into memory that is yet to be written. */
        for (int block = 0; block < width; block += SL_TRACE_MARGIN) {
            for (int k = block; k < block + SL_TRACE_MARGIN; k++) {
                costs[k] = cost_of(&before, first + k, x, y, tx, ty, step);
                float straight = above[first + k] + costs[k];
                float diagonal = above[first + k - 1] + DIAGONAL * costs[k];
                totals[k] = SL_MIN(straight, diagonal);
            }
        }
        float total = FAR;
        for (int k = 0; k < width; k++) {
            total = SL_MIN(total + costs[k], totals[k]);
            above[first + k] = totals[k] = total;
        }
        above[first - 1] = FAR;
    }
}

static float total_at(const search *s, int i, int j) {
    if (j < 0 || i < s->band.first[j] || i > s->band.last[j]) {
        return FAR;
    }
    return s->totals[s->starts[j] + (size_t)(i - s->band.first[j])];
}

static void walk_back(const search *s, band path) {
    const sl_trace *row = s->row;
    int i = s->before->count;
    int j = row->count;
    path.first[j] = path.last[j] = i;
    while (j > 0) {
        float cost = cost_of(s->before, i, row->x[j], row->y[j], row->tx[j], row->ty[j], s->step);
        float diagonal = total_at(s, i - 1, j - 1) + (DIAGONAL - 1) * cost;
        float along_row = total_at(s, i, j - 1);
        float along_before = total_at(s, i - 1, j);
        if (i > 0 && along_before < diagonal && along_before < along_row) {
            path.first[j] = --i;
        } else {
            i -= i > 0 && diagonal <= along_row;
            j--;
            path.first[j] = path.last[j] = i;
        }
    }
    path.first[0] = 0;
}

static bool band_open(band *b, int count, sl_arena *arena) {
    *b = (band){SL_NEW(arena, int, count + 1), SL_NEW(arena, int, count + 1)};
    return b->first && b->last;
}

/* What lies within `reach` samples of the path of the halved outlines; all, if there is none. */
static void widen(const search *s, band coarse, int reach) {
    int rows = s->row->count;
    int columns = s->before->count;
    for (int j = 0; j <= rows; j++) {
        s->band.first[j] = 0;
        s->band.last[j] = columns;
        if (coarse.first) {
            int low = coarse.first[SL_MAX(j / 2 - reach, 0)] - reach;
            int high = coarse.last[SL_MIN((j + 1) / 2 + reach, rows / 2)] + reach;
            s->band.first[j] = SL_MAX(2 * low, 0);
            s->band.last[j] = SL_MIN(2 * high, columns);
        }
    }
}

/* Replaces the path of the halved outlines by that of these. */
static sl_code refine(search s, int reach, sl_arena *arena, band *path) {
    int rows = s.row->count;
    int columns = s.before->count;
    band coarse = *path;
    if (!band_open(path, rows, arena)) {
        return SL_ERROR_MEMORY;
    }
    sl_arena_mark mark = sl_arena_here(arena);
    s.starts = SL_NEW(arena, size_t, rows + 2);
    float *above = SL_NEW(arena, float, columns + 2 + SL_TRACE_MARGIN);
    float *costs = SL_NEW(arena, float, columns + 1 + SL_TRACE_MARGIN);
    if (!band_open(&s.band, rows, arena) || !s.starts || !above || !costs) {
        return SL_ERROR_MEMORY;
    }
    widen(&s, coarse, reach);
    s.starts[0] = 0;
    for (int j = 0; j <= rows; j++) {
        s.starts[j + 1] = s.starts[j] + (size_t)(s.band.last[j] - s.band.first[j] + 1);
    }
    s.totals = SL_NEW(arena, float, s.starts[rows + 1] + SL_TRACE_MARGIN);
    if (!s.totals) {
        return SL_ERROR_MEMORY;
    }
    above[0] = 0;
    for (int i = 1; i < columns + 2 + SL_TRACE_MARGIN; i++) {
        above[i] = FAR;
    }
    fill(&s, above + 1, costs);
    walk_back(&s, *path);
    sl_arena_rewind(arena, mark);
    return SL_OK;
}

/* The middle of each sample's partners, moved to the foot of its perpendicular if that is near. */
static void settle(const sl_trace *before, const sl_trace *row, double step, band path,
                   double *partners) {
    int count = row->count;
    for (int j = 0; j < count; j++) {
        int first = j ? path.first[j] : path.first[count] - before->count;
        partners[j] = (first + path.last[j]) / 2.0;
        if (first == path.last[j]) {
            double along = (row->x[j] - before->x[first]) * before->tx[first] +
                           (row->y[j] - before->y[first]) * before->ty[first];
            partners[j] += SL_MIN(SL_MAX(along / step, -0.5), 0.5);
        }
        partners[j] = j ? SL_MAX(partners[j], partners[j - 1]) : partners[j];
    }
    partners[count] = partners[0] + before->count;
    for (int j = count - 1; j > 0; j--) {
        partners[j] = SL_MIN(partners[j], partners[j + 1]);
    }
}

sl_code sl_path_find(const sl_trace *before, const sl_trace *row, double step, sl_arena *arena,
                     double *partners) {
    sl_arena_mark mark = sl_arena_here(arena);
    sl_trace levels[MOST_LEVELS][2] = {{*before, *row}};
    int top = 0;
    for (; SL_MAX(levels[top][0].count, levels[top][1].count) > MOST_COARSE; top++) {
        if (!sl_trace_halve(&levels[top][0], arena, &levels[top + 1][0]) ||
            !sl_trace_halve(&levels[top][1], arena, &levels[top + 1][1])) {
            return SL_ERROR_MEMORY;
        }
    }
    band path = {NULL, NULL};
    for (int level = top; level >= 0; level--) {
        search s = {.before = &levels[level][0],
                    .row = &levels[level][1],
                    .step = (float)ldexp(step, level)};
        SL_TRY(refine(s, level > 1 ? 2 : 1, arena, &path));
    }
    settle(before, row, step, path, partners);
    sl_arena_rewind(arena, mark);
    return SL_OK;
}
