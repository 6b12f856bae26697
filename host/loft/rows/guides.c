/* A curve that leaves a corner at the slope s to the edge strays about s d / 5 from it before the
 * next point, d further on, and crosses the edge there at about a third of that slope. So guides
 * stand at distances that grow geometrically from the corner, and their number only with the
 * logarithm of the edge's length over the tolerance. */
#include "loft/rows/guides.h"

#include <string.h>

#include "base/sort.h"
#include "kernels/bspline.h"

#define GROWTH 2.2
#define BULGE 0.21 /* stray over slope times length */
#define AIM 0.75   /* of the tolerance, so that a second round is rare */
#define LEEWAY 1.2 /* over that aim, before another guide is worth its knot */

enum {
    MOST_GUIDES_AN_END = 16
};

/* The first guide's distance from each end of an edge, as a share of it, were it the only end. */
typedef struct {
    double from_start, from_end;
} spacing;

static double square_of_edge(const sl_row *row, int i) {
    sl_vec edge = sl_row_edge(row, i);
    return sl_vec_dot(edge, edge);
}

/* The k-th least, by quickselect; it sorts what is left if the pivots are poor. */
static double select_value(double *values, int count, int k) {
    for (int tries = 0; count > 1 && tries < 40; tries++) {
        double pivot = values[count / 2];
        int below = 0;
        int above = count;
        for (int i = 0; i < above;) {
            double value = values[i];
            int place = i;
            if (value < pivot) {
                place = below++;
            } else if (value > pivot) {
                place = --above;
            }
            values[i] = values[place];
            values[place] = value;
            i += value <= pivot;
        }
        if (k >= below && k < above) {
            return pivot;
        }
        count = k < below ? below : count - above;
        values += k < below ? 0 : above;
        k -= k < below ? 0 : above;
    }
    sl_sort_doubles(values, (size_t)count);
    return values[k];
}

double sl_row_auto_tolerance(const sl_row *row, double diagonal, sl_arena *arena) {
    double least = 0.002 * diagonal;
    int edges = sl_row_edges(row);
    sl_arena_mark mark = sl_arena_here(arena);
    double *long_ones = SL_NEW(arena, double, edges + 1);
    if (!long_ones) {
        return NAN;
    }
    int count = 0;
    for (int i = 0; i < edges; i++) {
        long_ones[count] = square_of_edge(row, i);
        count += long_ones[count] > 16 * least * least;
    }
    int median = (edges - 1) / 2 - (edges - count);
    double tolerance =
        count && median >= 0 ? sqrt(select_value(long_ones, count, median)) / 4 : least;
    sl_arena_rewind(arena, mark);
    return tolerance;
}

/* The shares of the edge at which guides stand, rising. The piece to fill is always taken from the
 * end that allows the shorter one, until what is left is short enough for both ends. */
static int place(spacing first, double *shares) {
    double low = 0;
    double high = 1;
    double from_end[MOST_GUIDES_AN_END];
    int starts = 0;
    int ends = 0;
    while (starts < MOST_GUIDES_AN_END && ends < MOST_GUIDES_AN_END &&
           (high - low) * (1 / first.from_start + 1 / first.from_end) > LEEWAY) {
        if (first.from_start <= first.from_end) {
            shares[starts++] = low += SL_MIN(first.from_start, (high - low) / 2);
            first.from_start *= GROWTH;
        } else {
            from_end[ends++] = high -= SL_MIN(first.from_end, (high - low) / 2);
            first.from_end *= GROWTH;
        }
    }
    while (ends) {
        shares[starts++] = from_end[--ends];
    }
    return starts;
}

static int guides_of(const sl_row *row, spacing wanted, int i, double *shares) {
    /* Guides must stay apart on the grid of parameters. */
    double least = 64 * SL_LEAST_STEP / sl_row_step(row, i);
    spacing first = {SL_MAX(wanted.from_start, least), SL_MAX(wanted.from_end, least)};
    return least < 0.25 ? place(first, shares) : 0;
}

/* Copies the points of `old` from `first` up to `end` to `at`. Returns the place after them. */
static int copy_points(const sl_row *old, int first, int end, sl_row *row, int at) {
    size_t count = (size_t)(end - first);
    memcpy(row->t + at, old->t + first, count * sizeof *row->t);
    memcpy(row->points + at, old->points + first, count * sizeof *row->points);
    memcpy(row->sources + at, old->sources + first, count * sizeof *row->sources);
    memcpy(row->marks + at, old->marks + first, count * sizeof *row->marks);
    return at + end - first;
}

/* An edge that needs none has a zeroed spacing. */
static bool insert(sl_row *row, const spacing *spacings, sl_arena *arena) {
    double shares[2 * MOST_GUIDES_AN_END];
    sl_row old = *row;
    int edges = sl_row_edges(&old);
    int count = old.count;
    for (int i = 0; i < edges; i++) {
        if (spacings[i].from_start != 0) {
            count += guides_of(&old, spacings[i], i, shares);
        }
    }
    if (count == old.count) {
        return true;
    }
    if (!sl_row_allocate(row, count, arena)) {
        return false;
    }
    int copied = 0;
    int at = 0;
    for (int i = 0; i < edges; i++) {
        if (spacings[i].from_start == 0) {
            continue;
        }
        at = copy_points(&old, copied, i + 1, row, at);
        copied = i + 1;
        int guides = guides_of(&old, spacings[i], i, shares);
        for (int k = 0; k < guides; k++, at++) {
            row->t[at] = sl_snap(old.t[i] + shares[k] * sl_row_step(&old, i));
            row->points[at] = sl_vec_step(old.points[i], sl_row_edge(&old, i), shares[k]);
            row->sources[at] = -1;
            row->marks[at] = old.marks[i] & SL_MARK_TIGHT;
        }
    }
    copy_points(&old, copied, old.count, row, at);
    if (row->closed && row->t[count - 1] >= 1) {
        sl_row_shift(row, 0);
    }
    return true;
}

/* How far from edge i the curve would be, a whole edge on, if it kept the direction in which it
 * leaves the corner with edge `other`. That direction is mostly the shorter edge's. */
static double swing(const sl_row *row, int i, int other) {
    int edges = sl_row_edges(row);
    if (!row->closed && (other < 0 || other >= edges)) {
        return 0;
    }
    if (row->marks[other < i ? i : sl_row_next(row, i)] & SL_MARK_CORNER) {
        return 0;
    }
    other = other < i ? sl_row_previous(row, i) : sl_row_next(row, i);
    double step = sl_row_step(row, i);
    double other_step = sl_row_step(row, other);
    sl_vec edge = sl_row_edge(row, i);
    sl_vec across = sl_vec_cross(sl_row_edge(row, other), edge);
    return sqrt(sl_vec_dot(across, across) / sl_vec_dot(edge, edge)) * step * step /
           (other_step * (step + other_step));
}

bool sl_row_guide_ahead(sl_row *row, sl_arena *arena) {
    spacing *spacings = NULL;
    double aim = AIM * row->tolerance;
    for (int i = 0; i < sl_row_edges(row); i++) {
        if (square_of_edge(row, i) * (2 * BULGE) * (2 * BULGE) <= aim * aim) {
            continue;
        }
        double start = BULGE * swing(row, i, i - 1);
        double end = BULGE * swing(row, i, i + 1);
        if (start + end <= LEEWAY * aim) {
            continue;
        }
        if (!spacings && !(spacings = SL_NEW_ZEROED(arena, spacing, row->count))) {
            return false;
        }
        spacings[i] = (spacing){aim / SL_MAX(start, aim / 16), aim / SL_MAX(end, aim / 16)};
    }
    return !spacings || insert(row, spacings, arena);
}

bool sl_row_guide(sl_row *row, const float *strays, double limit, sl_arena *arena) {
    spacing *spacings = SL_NEW_ZEROED(arena, spacing, row->count);
    for (int i = 0; spacings && i < sl_row_edges(row); i++) {
        double stray = fabsf(strays[i]);
        if (stray > limit) {
            spacings[i] = (spacing){limit / stray, limit / stray};
        }
    }
    return spacings && insert(row, spacings, arena);
}

bool sl_row_halve_edges(sl_row *row, const bool *edges, sl_arena *arena) {
    spacing *spacings = SL_NEW_ZEROED(arena, spacing, row->count);
    for (int i = 0; spacings && i < row->count; i++) {
        if (edges[i]) {
            spacings[i] = (spacing){1, 1};
        }
    }
    return spacings && insert(row, spacings, arena);
}
