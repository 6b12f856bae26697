#include "mesh/zip.h"

#include <float.h>
#include <string.h>

#include "kernels/bspline.h"

enum {
    NEIGHBOURS = 4 /* how many triangles to either side of its own a point may be close to */
};

/* ---- Zipping ---- */

bool sl_zip_allocate(sl_zip *strip, const sl_lattice *grid, sl_arena *arena) {
    *strip = (sl_zip){.grid = grid,
                      .along = SL_NEW(arena, double, grid->columns),
                      .rungs = SL_NEW(arena, sl_rung, 2 * grid->columns),
                      .cursors = SL_NEW(arena, int, grid->rows)};
    return strip->along && strip->rungs && strip->cursors;
}

void sl_zip_place(sl_zip *strip, int lower, int upper) {
    const sl_lattice *grid = strip->grid;
    strip->lower = lower;
    strip->upper = upper;
    strip->sources[0] = lower == 0 && grid->pole[0] ? upper : lower;
    strip->sources[1] = upper == grid->rows - 1 && grid->pole[1] ? lower : upper;
    double way = strip->along[0] = 0;
    for (int j = 1; j < grid->columns; j++) {
        double step =
            sl_vec_distance(sl_lattice_point(grid, lower, j - 1),
                            sl_lattice_point(grid, lower, j)) +
            sl_vec_distance(sl_lattice_point(grid, upper, j - 1), sl_lattice_point(grid, upper, j));
        way += SL_MAX(step, 16 * DBL_EPSILON * way + DBL_MIN); /* so that it always rises */
        strip->along[j] = way;
    }
}

static int next_kept(const sl_zip *strip, int side, int column) {
    const uint8_t *keep = sl_lattice_keep(strip->grid, strip->sources[side]);
    const uint8_t *found =
        memchr(keep + column + 1, 1, (size_t)(strip->grid->columns - column - 1));
    return found ? (int)(found - keep) : column;
}

/* The edges of both rows are taken in the order of their middles. */
static bool lower_is_next(const double *along, sl_rung rung, sl_rung next) {
    if (next.lower == rung.lower || next.upper == rung.upper) {
        return next.lower > rung.lower;
    }
    if (next.lower == next.upper) {
        return rung.lower <= rung.upper;
    }
    return along[rung.lower] + along[next.lower] <= along[rung.upper] + along[next.upper];
}

void sl_zip_join(sl_zip *strip) {
    sl_rung rung = {0, 0};
    sl_rung next = {next_kept(strip, 0, 0), next_kept(strip, 1, 0)};
    strip->rung_count = 0;
    strip->rungs[strip->rung_count++] = rung;
    while (next.lower > rung.lower || next.upper > rung.upper) {
        if (lower_is_next(strip->along, rung, next)) {
            rung.lower = next.lower;
            next.lower = next_kept(strip, 0, rung.lower);
        } else {
            rung.upper = next.upper;
            next.upper = next_kept(strip, 1, rung.upper);
        }
        strip->rungs[strip->rung_count++] = rung;
    }
    for (int i = strip->lower; i <= strip->upper; i++) {
        strip->cursors[i] = 0;
    }
}

/* ---- Distances, all of them squared ---- */

/* The triangle that ends at rung k. */
static inline sl_facet facet_at(const sl_zip *strip, int k) {
    const sl_lattice *grid = strip->grid;
    sl_rung before = strip->rungs[k - 1];
    sl_rung rung = strip->rungs[k];
    sl_vec third = rung.lower > before.lower ? sl_lattice_point(grid, strip->lower, rung.lower)
                                             : sl_lattice_point(grid, strip->upper, rung.upper);
    return sl_facet_make(sl_lattice_point(grid, strip->lower, before.lower),
                         sl_lattice_point(grid, strip->upper, before.upper), third);
}

typedef struct {
    const sl_zip *strip;
    int k;
    sl_facet own;
    sl_zip_miss worst;
} search;

/* Parameters slide along the surface, so a point need not lie over its own triangle. */
static double to_neighbours(const search *s, sl_vec point, double distance) {
    for (int n = 2; distance > s->worst.distance && n < 2 * NEIGHBOURS + 2; n++) {
        int k = s->k + (n % 2 ? n / 2 : -n / 2);
        if (k > 0 && k < s->strip->rung_count) {
            sl_facet other = facet_at(s->strip, k);
            distance = fmin(distance, sl_squared_distance_to_facet(point, &other));
        }
    }
    return distance;
}

static inline void consider(search *s, sl_vec point, int row, int column) {
    double distance = sl_squared_distance_to_facet(point, &s->own);
    if (distance > s->worst.distance) {
        distance = to_neighbours(s, point, distance);
        if (distance > s->worst.distance) {
            s->worst = (sl_zip_miss){distance, row, column};
        }
    }
}

/* Where along the strip a rung crosses a row. */
static double rung_at_row(const sl_zip *strip, sl_rung rung, int row) {
    const double *u = strip->grid->u;
    double share = (u[row] - u[strip->lower]) / (u[strip->upper] - u[strip->lower]);
    return (1 - share) * strip->along[rung.lower] + share * strip->along[rung.upper];
}

/* A miss peaks along an edge, so a rung is tried wherever it crosses a line of the grid. */
static void try_rung(search *s, sl_rung rung) {
    const sl_zip *strip = s->strip;
    const sl_lattice *grid = strip->grid;
    const double *u = grid->u;
    const double *along = strip->along;
    int left = SL_MIN(rung.lower, rung.upper);
    int right = SL_MAX(rung.lower, rung.upper);
    for (int j = left + 1; j < right; j++) {
        double share = (along[j] - along[rung.lower]) / (along[rung.upper] - along[rung.lower]);
        double height = u[strip->lower] + share * (u[strip->upper] - u[strip->lower]);
        int i = strip->lower + sl_bisect(u + strip->lower, strip->upper - strip->lower, height);
        consider(s,
                 sl_vec_mix(sl_lattice_point(grid, i, j), sl_lattice_point(grid, i + 1, j),
                            (height - u[i]) / (u[i + 1] - u[i])),
                 i, j);
    }
    for (int i = strip->lower + 1; i < strip->upper && right - left > 1; i++) {
        double place = rung_at_row(strip, rung, i);
        int j = left + sl_bisect(along + left, right - left, place);
        consider(s,
                 sl_vec_mix(sl_lattice_point(grid, i, j), sl_lattice_point(grid, i, j + 1),
                            (place - along[j]) / (along[j + 1] - along[j])),
                 i, SL_MAX(j, left + 1));
    }
}

sl_zip_miss sl_zip_worst_miss(const sl_zip *strip, int k, bool with_edge, double limit) {
    const sl_lattice *grid = strip->grid;
    sl_rung before = strip->rungs[k - 1];
    search s = {strip, k, facet_at(strip, k), {limit, -1, -1}};
    bool on_lower = strip->rungs[k].lower > before.lower;
    int first = with_edge && on_lower ? strip->lower : strip->lower + 1;
    int last = with_edge && !on_lower ? strip->upper : strip->upper - 1;
    for (int i = first; i <= last; i++) {
        double start = rung_at_row(strip, before, i);
        double end = rung_at_row(strip, strip->rungs[k], i);
        int j = SL_MAX(strip->cursors[i], SL_MIN(before.lower, before.upper));
        for (; j < grid->columns && strip->along[j] <= end; j++) {
            if (strip->along[j] >= start) {
                consider(&s, sl_lattice_point(grid, i, j), i, j);
            }
        }
        strip->cursors[i] = j;
    }
    try_rung(&s, strip->rungs[k]);
    return s.worst;
}
