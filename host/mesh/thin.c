#include "mesh/thin.h"

#include <string.h>

#include "kernels/bspline.h"

enum {
    LOWER = 1,
    UPPER = 2,
    NEIGHBOURS = 4 /* how many triangles to either side of its own a point may be close to */
};

/* The shares of the squared allowance that a first choice may use. These gave the fewest triangles
 * on real organs. */
static const double row_share = 0.8;
static const double strip_share = 0.7;
static const double twist_share = 0.25;

typedef struct {
    sl_lattice *grid;
    double limit; /* the distance allowed, squared, as all distances here are */
    int lower, upper;
    int rung_count;
    sl_rung *rungs;
    int *cursors; /* [rows]: the first column that no triangle has claimed */
} thinning;

static sl_vec at(const sl_lattice *grid, int row, int column) {
    return grid->points[(size_t)row * grid->columns + column];
}

static uint8_t *kept(const sl_lattice *grid, int row) {
    return grid->keep + (size_t)row * grid->columns;
}

/* ---- Distances ---- */

static double to_segment(sl_vec point, sl_vec a, sl_vec b) {
    sl_vec edge = sl_vec_sub(b, a);
    sl_vec offset = sl_vec_sub(point, a);
    double along = sl_vec_dot(offset, edge);
    double length = sl_vec_dot(edge, edge);
    sl_vec miss = sl_vec_step(offset, edge,
                              along <= 0        ? 0
                              : along >= length ? -1
                                                : -along / length);
    return sl_vec_dot(miss, miss);
}

static double to_triangle(sl_vec point, const sl_vec corners[3]) {
    sl_vec first = sl_vec_sub(corners[1], corners[0]);
    sl_vec second = sl_vec_sub(corners[2], corners[0]);
    sl_vec offset = sl_vec_sub(point, corners[0]);
    sl_vec normal = sl_vec_cross(first, second);
    sl_vec turned = sl_vec_cross(normal, offset);
    double size = sl_vec_dot(normal, normal);
    double s = sl_vec_dot(turned, second);
    double t = -sl_vec_dot(turned, first);
    if (s > 0 && t > 0 && s + t < size) {
        double height = sl_vec_dot(offset, normal);
        return height / size * height;
    }
    double sides =
        fmin(to_segment(point, corners[0], corners[1]), to_segment(point, corners[0], corners[2]));
    return fmin(sides, to_segment(point, corners[1], corners[2]));
}

/* ---- A first choice: the longest chords along rows and along columns ---- */

static bool row_is_straight(const thinning *t, int first, int last) {
    for (int j = first + 1; j < last; j++) {
        if (to_segment(at(t->grid, t->lower, j), at(t->grid, t->lower, first),
                       at(t->grid, t->lower, last)) > t->limit * row_share) {
            return false;
        }
    }
    return true;
}

/* Whether two rows would do for all between them if every column were kept. */
static bool strip_is_straight(const thinning *t, int first, int last) {
    const sl_lattice *grid = t->grid;
    for (int j = 1; j < grid->columns; j++) {
        sl_vec a = at(grid, first, j - 1);
        sl_vec b = at(grid, first, j);
        sl_vec normal =
            sl_vec_cross(sl_vec_sub(at(grid, last, j), a), sl_vec_sub(at(grid, last, j - 1), b));
        double twist = sl_vec_dot(sl_vec_sub(b, a), normal) / 2;
        if (twist * twist > t->limit * twist_share * sl_vec_dot(normal, normal)) {
            return false;
        }
    }
    for (int i = first + 1; i < last; i++) {
        for (int j = 0; j < grid->columns; j++) {
            if (to_segment(at(grid, i, j), at(grid, first, j), at(grid, last, j)) >
                t->limit * strip_share) {
                return false;
            }
        }
    }
    return true;
}

/* A far index that is straight from `first`, found by doubling and then halving the step. */
static int reach(const thinning *t, bool (*straight)(const thinning *, int, int), int first,
                 int last) {
    int good = first + 1;
    int bad = last + 1;
    while (bad - good > 1) {
        int tried = bad > last ? SL_MIN(2 * good - first, last) : (good + bad) / 2;
        *(straight(t, first, tried) ? &good : &bad) = tried;
    }
    return good;
}

/* Three columns at the least, so that a closed row is a polygon. */
static void choose_columns(thinning *t, int row) {
    int last = t->grid->columns - 1;
    t->lower = row;
    for (int j = 0; j < last; j = reach(t, row_is_straight, j, SL_MIN(j + (last - 1) / 2, last))) {
        kept(t->grid, row)[j] = 1;
    }
    kept(t->grid, row)[last] = 1;
}

/* ---- More columns where the triangles miss ---- */

static int next_kept(const sl_lattice *grid, int row, int column) {
    const uint8_t *keep = kept(grid, row);
    const uint8_t *found = memchr(keep + column + 1, 1, (size_t)(grid->columns - column - 1));
    return found ? (int)(found - keep) : column;
}

int sl_lattice_zip(const sl_lattice *grid, int lower, int upper, sl_rung *rungs) {
    const double *v = grid->v;
    sl_rung rung = {0, 0};
    sl_rung next = {next_kept(grid, lower, 0), next_kept(grid, upper, 0)};
    int count = 0;
    rungs[count++] = rung;
    while (next.lower > rung.lower || next.upper > rung.upper) {
        bool lower_first = next.lower == next.upper
                               ? rung.lower <= rung.upper
                               : v[rung.lower] + v[next.lower] <= v[rung.upper] + v[next.upper];
        if (next.upper == rung.upper || (next.lower > rung.lower && lower_first)) {
            rung.lower = next.lower;
            next.lower = next_kept(grid, lower, rung.lower);
        } else {
            rung.upper = next.upper;
            next.upper = next_kept(grid, upper, rung.upper);
        }
        rungs[count++] = rung;
    }
    return count;
}

/* Of the triangle that ends at rung k. */
static void get_corners(const thinning *t, int k, sl_vec corners[3]) {
    sl_rung before = t->rungs[k - 1];
    sl_rung rung = t->rungs[k];
    corners[0] = at(t->grid, t->lower, before.lower);
    corners[1] = at(t->grid, t->upper, before.upper);
    corners[2] = rung.lower > before.lower ? at(t->grid, t->lower, rung.lower)
                                           : at(t->grid, t->upper, rung.upper);
}

typedef struct {
    double distance;
    int row, column;
} miss;

/* Parameters slide along the surface, so a point need not lie over its own triangle. */
static void consider(const thinning *t, int k, const sl_vec own[3], sl_vec point, int row,
                     int column, miss *worst) {
    double distance = to_triangle(point, own);
    for (int n = 2; distance > worst->distance && n < 2 * NEIGHBOURS + 2; n++) {
        int other = k + (n % 2 ? n / 2 : -n / 2);
        if (other > 0 && other < t->rung_count) {
            sl_vec corners[3];
            get_corners(t, other, corners);
            distance = fmin(distance, to_triangle(point, corners));
        }
    }
    if (distance > worst->distance) {
        *worst = (miss){distance, row, column};
    }
}

/* Carries x from between a[a0] and a[a1] to the like place between b[b0] and b[b1]. */
static double rescale(const double *a, int a0, int a1, double x, const double *b, int b0, int b1) {
    return b[b0] + (b[b1] - b[b0]) * (x - a[a0]) / (a[a1] - a[a0]);
}

/* A miss peaks along an edge, so rung k is tried wherever it crosses a line of the grid. */
static void try_rung(const thinning *t, int k, const sl_vec corners[3], miss *worst) {
    const sl_lattice *grid = t->grid;
    const double *u = grid->u;
    const double *v = grid->v;
    sl_rung rung = t->rungs[k];
    int left = SL_MIN(rung.lower, rung.upper);
    int right = SL_MAX(rung.lower, rung.upper);
    for (int j = left + 1; j < right; j++) {
        double height = rescale(v, rung.lower, rung.upper, v[j], u, t->lower, t->upper);
        int i = t->lower + sl_bisect(u + t->lower, t->upper - t->lower, height);
        double share = (height - u[i]) / (u[i + 1] - u[i]);
        consider(t, k, corners, sl_vec_mix(at(grid, i, j), at(grid, i + 1, j), share), i, j, worst);
    }
    for (int i = t->lower + 1; i < t->upper && right - left > 1; i++) {
        double place = rescale(u, t->lower, t->upper, u[i], v, rung.lower, rung.upper);
        int j = left + sl_bisect(v + left, right - left, place);
        sl_vec point =
            sl_vec_mix(at(grid, i, j), at(grid, i, j + 1), (place - v[j]) / (v[j + 1] - v[j]));
        consider(t, k, corners, point, i, SL_MAX(j, left + 1), worst);
    }
}

/* Over the triangle that ends at rung k. */
static miss worst_miss(const thinning *t, int k) {
    const sl_lattice *grid = t->grid;
    sl_rung rung = t->rungs[k];
    sl_vec corners[3];
    get_corners(t, k, corners);
    miss worst = {t->limit, -1, -1};
    for (int i = t->lower; i <= t->upper; i++) {
        double end =
            rescale(grid->u, t->lower, t->upper, grid->u[i], grid->v, rung.lower, rung.upper);
        for (int *j = &t->cursors[i]; *j < grid->columns && grid->v[*j] <= end; ++*j) {
            consider(t, k, corners, at(grid, i, *j), i, *j, &worst);
        }
    }
    try_rung(t, k, corners, &worst);
    return worst;
}

/* Keeps the column of each triangle's worst miss, in the nearer row unless that has it. Once both
 * rows have it, the miss lies on a rung that strip_is_straight() has passed. Returns which
 * rows gained a column. */
static int mend_strip(thinning *t) {
    int changed = 0;
    t->rung_count = sl_lattice_zip(t->grid, t->lower, t->upper, t->rungs);
    memset(t->cursors + t->lower, 0, sizeof(int) * (size_t)(t->upper - t->lower + 1));
    for (int k = 1; k < t->rung_count; k++) {
        miss worst = worst_miss(t, k);
        if (worst.row < 0) {
            continue;
        }
        int row = 2 * worst.row <= t->lower + t->upper ? t->lower : t->upper;
        row = kept(t->grid, row)[worst.column] ? t->lower + t->upper - row : row;
        if (!kept(t->grid, row)[worst.column]) {
            kept(t->grid, row)[worst.column] = 1;
            changed |= row == t->lower ? LOWER : UPPER;
        }
    }
    return changed;
}

static int kept_row(const sl_lattice *grid, int row, int step) {
    do {
        row += step;
    } while (!kept(grid, row)[0]);
    return row;
}

/* Works upwards, and steps back whenever a strip changes the row that it stands on. */
static void mend(thinning *t) {
    for (t->lower = 0; t->lower < t->grid->rows - 1;) {
        t->upper = kept_row(t->grid, t->lower, 1);
        bool back = false;
        for (int changed = mend_strip(t); changed; changed = mend_strip(t)) {
            back |= (changed & LOWER) && t->lower > 0;
        }
        t->lower = back ? kept_row(t->grid, t->lower, -1) : t->upper;
    }
}

bool sl_lattice_thin(sl_lattice *grid, double within, sl_arena *arena) {
    thinning t = {.grid = grid,
                  .limit = within * within,
                  .rungs = SL_NEW(arena, sl_rung, 2 * grid->columns),
                  .cursors = SL_NEW(arena, int, grid->rows)};
    if (!t.rungs || !t.cursors) {
        return false;
    }
    int last = grid->rows - 1;
    /* Two rows that are kept whole may both be poles, and then need a third between them. */
    int first_limit = kept(grid, 0)[0] && kept(grid, last)[0] ? (last + 1) / 2 : last;
    for (int i = 0; i < last; i = reach(&t, strip_is_straight, i, i ? last : first_limit)) {
        choose_columns(&t, i);
    }
    choose_columns(&t, last);
    mend(&t);
    return true;
}
