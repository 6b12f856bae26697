/* Eq. 18 as one band. Each multiplier follows the control point in the middle of its span, and
 * the control points are in the order 0, n - 1, 1, n - 2..., which makes a cyclic band a true one.
 * K's entries grow like the inverse cube of the knot gaps, so the system is scaled to a unit
 * diagonal and unit constraint rows. */
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

#include "base/vector.h"

#include "loft/solve/solvers.h"

typedef struct {
    int degree, columns, unknowns, points; /* a periodic curve has fewer unknowns than columns */
    const double *stiffness, *basis;
    const int *spans;
    int *places;    /* [unknowns + points]: where each stands in the band */
    double *scales; /* likewise */
    int width;
    double *band; /* NULL while the width is being found */
} saddle;

static double stiffness_at(const saddle *s, int column, int k) {
    return s->stiffness[(size_t)column * (s->degree + 1) + k];
}

static int column_of(const saddle *s, int point, int k) {
    return (s->spans[point] + k) % s->unknowns;
}

static int folded(const saddle *s, int column) {
    return SL_MIN(2 * column, 2 * (s->unknowns - column) - 1);
}

/* A counting sort by folded place; `next` is [unknowns + 1], zeroed. */
static void order(const saddle *s, int *next) {
    for (int i = 0; i < s->points; i++) {
        next[folded(s, column_of(s, i, s->degree / 2)) + 1]++;
    }
    for (int place = 0; place < s->unknowns; place++) {
        next[place + 1] += next[place] + 1;
    }
    for (int j = 0; j < s->unknowns + s->points; j++) {
        int column = j < s->unknowns ? j : column_of(s, j - s->unknowns, s->degree / 2);
        s->places[j] = next[folded(s, column)]++;
    }
}

static void scale(const saddle *s) {
    for (int j = 0; j < s->unknowns; j++) {
        double twin = j + s->unknowns < s->columns ? stiffness_at(s, j + s->unknowns, 0) : 0;
        s->scales[j] = 1 / sqrt(stiffness_at(s, j, 0) + twin);
    }
    for (int i = 0; i < s->points; i++) {
        double sum = 0;
        for (int k = 0; k <= s->degree; k++) {
            sum += fabs(s->basis[(size_t)k * s->points + i]) * s->scales[column_of(s, i, k)];
        }
        s->scales[s->unknowns + i] = 1 / sum;
    }
}

/* Adds to the entries (a, b) and (b, a), in the storage of dgbsv. */
static void add(saddle *s, int a, int b, double value) {
    int row = s->places[a];
    int column = s->places[b];
    if (!s->band) {
        s->width = value != 0 ? SL_MAX(s->width, abs(row - column)) : s->width;
    } else if (value != 0) {
        size_t height = 3 * (size_t)s->width + 1;
        value *= s->scales[a] * s->scales[b];
        s->band[column * height + 2 * s->width + row - column] += value;
        s->band[row * height + 2 * s->width + column - row] += a != b ? value : 0;
    }
}

static void add_all(saddle *s) {
    for (int k = 0; k <= s->degree; k++) {
        for (int j = 0; j < s->columns; j++) {
            add(s, j % s->unknowns, (j + k) % s->unknowns, stiffness_at(s, j, k));
        }
        for (int i = 0; i < s->points; i++) {
            add(s, s->unknowns + i, column_of(s, i, k), s->basis[(size_t)k * s->points + i]);
        }
    }
}

/* Solves for `sides` [3, size] into `solution`. Multipliers can be vast, and swamp the control
 * points in rounding; iterative refinement then restores each equation. SL_ERROR_INPUT means
 * that the band is singular. */
static sl_code solve_band(const saddle *s, const double *sides, double *solution, sl_arena *arena) {
    int size = s->unknowns + s->points;
    int width = s->width;
    int height = 3 * width + 1;
    double *factors = SL_NEW(arena, double, (size_t)height *size);
    double *work = SL_NEW(arena, double, 3 * (size_t)size);
    lapack_int *pivots = SL_NEW(arena, lapack_int, 2 * (size_t)size);
    if (!factors || !work || !pivots) {
        return SL_ERROR_MEMORY;
    }
    memcpy(factors, s->band, sizeof *factors * height * size);
    memcpy(solution, sides, sizeof(double[3]) * size);
    if (LAPACKE_dgbsv_work(LAPACK_COL_MAJOR, size, width, width, 3, factors, height, pivots,
                           solution, size) != 0) {
        return SL_ERROR_INPUT;
    }
    double bounds[2][3];
    LAPACKE_dgbrfs_work(LAPACK_COL_MAJOR, 'N', size, width, width, 3, s->band + width, height,
                        factors, height, pivots, sides, size, solution, size, bounds[0], bounds[1],
                        work, pivots + size);
    return SL_OK;
}

static sl_code solve(saddle *s, const double *points, double *curve, sl_space space,
                     sl_arena *arena) {
    int size = s->unknowns + s->points;
    s->band = SL_NEW_ZEROED(arena, double, (3 * (size_t)s->width + 1) * size);
    double *sides = SL_NEW_ZEROED(arena, double, 3 * (size_t)size);
    double *solution = SL_NEW(arena, double, 3 * (size_t)size);
    if (!s->band || !sides || !solution) {
        return SL_ERROR_MEMORY;
    }
    add_all(s);
    for (int i = 0; i < s->points; i++) {
        for (int c = 0, j = s->unknowns + i; c < 3; c++) {
            sides[c * size + s->places[j]] = (points[3 * i + c] - points[c]) * s->scales[j];
        }
    }
    sl_code code = solve_band(s, sides, solution, arena);
    for (int column = 0; code == SL_OK && column < s->columns; column++) {
        for (int c = 0, j = column % s->unknowns; c < 3; c++) {
            curve[c * space.stride + column] =
                points[c] + solution[c * size + s->places[j]] * s->scales[j];
        }
    }
    return code == SL_ERROR_INPUT ? SL_OK : code;
}

sl_code sl_solve_pivoted(sl_team team, const sl_system *system, int degree, sl_arena *arena) {
    sl_arena_mark mark = sl_arena_here(arena);
    int columns = system->space.spans + degree;
    int unknowns = system->space.periodic ? system->space.spans : columns;
    saddle s = {.degree = degree,
                .columns = columns,
                .unknowns = unknowns,
                .points = system->row.count,
                .stiffness = SL_AT(double, team, system->stiffness),
                .basis = SL_AT(double, team, system->basis),
                .spans = SL_AT(int, team, system->spans),
                .places = SL_NEW(arena, int, unknowns + system->row.count),
                .scales = SL_NEW(arena, double, unknowns + system->row.count)};
    int *next = SL_NEW_ZEROED(arena, int, unknowns + 1);
    sl_code code = SL_ERROR_MEMORY;
    if (s.places && s.scales && next) {
        order(&s, next);
        scale(&s);
        add_all(&s);
        code = solve(&s, SL_AT(double, team, system->row.points),
                     SL_AT(double, team, system->curve), system->space, arena);
    }
    sl_arena_rewind(arena, mark);
    return code;
}
