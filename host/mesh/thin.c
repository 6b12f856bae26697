#include "mesh/thin.h"

#include <string.h>

#include "mesh/zip.h"

/* The shares of the squared allowance that a first choice may use. These gave the fewest triangles
 * on real organs. */
static const double row_share = 0.8;
static const double strip_share = 0.7;
static const double twist_share = 0.25;

/* Where strips are limited in height, a chord is at most this many times as long as the lower strip
 * beside it is high. It may always be this share of the tallest. */
static const double longest_in_heights = 8;
static const double longest_share = 0.25;

/* What is yet to be tried at a point, as bits. */
enum {
    ABOVE = 1, /* its triangles in the strip above */
    BELOW = 2,
    CHORDS = 4 /* its edges along the row, which were not among the first choice */
};

typedef struct {
    const sl_lattice *grid;
    double limit; /* the distance allowed, squared, as all distances here are */
    double tallest;
    int row;        /* whose columns are being chosen */
    double longest; /* of its chords */
    sl_zip strip;
    uint8_t *untried;      /* [rows, columns] */
    uint8_t *rows_untried; /* [rows]: the bits of any of its points */
} thinning;

/* ---- A first choice: the longest chords along rows and along columns ---- */

typedef bool chord_test(const thinning *t, int first, int last);

/* A chord spans under half of a row, so that a closed row is a polygon. */
static bool row_is_straight(const thinning *t, int first, int last) {
    const sl_vec *points = t->grid->points + (size_t)t->row * t->grid->columns;
    sl_vec chord = sl_vec_sub(points[last], points[first]);
    double length = sl_vec_dot(chord, chord);
    if (length > t->longest || 2 * (last - first) >= t->grid->columns - 1) {
        return false;
    }
    double inverse = length > 0 ? 1 / length : 0;
    for (int j = first + 1; j < last; j++) {
        sl_vec offset = sl_vec_sub(points[j], points[first]);
        double share = sl_vec_dot(offset, chord) * inverse;
        sl_vec miss = sl_vec_step(offset, chord, -SL_MAX(0, SL_MIN(share, 1)));
        if (sl_vec_dot(miss, miss) > t->limit * row_share) {
            return false;
        }
    }
    return true;
}

/* Whether two rows would do for all between them if every column were kept. */
static bool strip_is_straight(const thinning *t, int first, int last) {
    const sl_lattice *grid = t->grid;
    const sl_vec *lower = grid->points + (size_t)first * grid->columns;
    const sl_vec *upper = grid->points + (size_t)last * grid->columns;
    if (sl_vec_distance(lower[0], upper[0]) > t->tallest) {
        return false;
    }
    for (int j = 1; j < grid->columns; j++) {
        sl_vec normal =
            sl_vec_cross(sl_vec_sub(upper[j], lower[j - 1]), sl_vec_sub(upper[j - 1], lower[j]));
        double twist = sl_vec_dot(sl_vec_sub(lower[j], lower[j - 1]), normal) / 2;
        if (twist * twist > t->limit * twist_share * sl_vec_dot(normal, normal)) {
            return false;
        }
    }
    for (int i = first + 1; i < last; i++) {
        for (int j = 0; j < grid->columns; j++) {
            if (sl_squared_distance_to_segment(sl_lattice_point(grid, i, j), lower[j], upper[j]) >
                t->limit * strip_share) {
                return false;
            }
        }
    }
    return true;
}

/* A far index that is straight from `first`, found by doubling and then halving the step. */
static int reach(const thinning *t, chord_test *straight, int first, int last) {
    int good = first + 1;
    int bad = last + 1;
    while (bad - good > 1) {
        int tried = bad > last ? SL_MIN(2 * good - first, last) : (good + bad) / 2;
        if (straight(t, first, tried)) {
            good = tried;
        } else {
            bad = tried;
        }
    }
    return good;
}

/* Marks chords from `first` to `last` in marks[index * stride]. The last two are made even if they
 * can be, since a short remainder would give slivers. */
static void divide(const thinning *t, chord_test *straight, int first, int last, uint8_t *marks,
                   size_t stride) {
    int before = first;
    int at = reach(t, straight, first, last);
    while (at < last) {
        int next = reach(t, straight, at, last);
        int middle = (before + last) / 2;
        if (next == last && middle < at && straight(t, before, middle) &&
            straight(t, middle, last)) {
            at = middle;
        }
        marks[at * stride] = 1;
        before = at;
        at = next;
    }
}

/* The same between the marks that are there already, and both ends. */
static void choose(const thinning *t, chord_test *straight, int count, uint8_t *marks,
                   size_t stride) {
    marks[0] = marks[(count - 1) * stride] = 1;
    for (int first = 0, last = 1; last < count; last++) {
        if (marks[last * stride]) {
            divide(t, straight, first, last, marks, stride);
            first = last;
        }
    }
}

/* ---- More columns where the triangles miss ---- */

static uint8_t *untried_in(const thinning *t, int side) {
    return t->untried + (size_t)t->strip.sources[side] * t->grid->columns;
}

/* How well a side of the strip would do with the column of `miss`: it should be near the miss, and
 * far from the columns that it has. 0 if it has that one. */
static double merit(const thinning *t, int side, sl_zip_miss miss) {
    const sl_zip *strip = &t->strip;
    const uint8_t *keep = sl_lattice_keep(t->grid, strip->sources[side]);
    int left = miss.column;
    int right = miss.column;
    while (!keep[left]) {
        left--;
    }
    while (!keep[right]) {
        right++;
    }
    double room = fmin(strip->along[miss.column] - strip->along[left],
                       strip->along[right] - strip->along[miss.column]);
    int from_other = side ? miss.row - strip->lower : strip->upper - miss.row;
    return room * (from_other + 0.01);
}

/* Keeps the column of a miss in one of the rows. Once both have it, the miss lies on a rung that
 * strip_is_straight() has passed, and this returns false. */
static bool keep_column(const thinning *t, sl_zip_miss miss) {
    double merits[2] = {merit(t, 0, miss), merit(t, 1, miss)};
    int side = merits[1] > merits[0];
    if (merits[side] == 0) {
        return false;
    }
    int row = t->strip.sources[side];
    sl_lattice_keep(t->grid, row)[miss.column] = 1;
    untried_in(t, side)[miss.column] = ABOVE | BELOW | CHORDS;
    t->rows_untried[row] = ABOVE | BELOW;
    return true;
}

/* Of the triangle that ends at rung k. */
static bool has_new_chord(const thinning *t, int k) {
    sl_rung from = t->strip.rungs[k - 1];
    sl_rung to = t->strip.rungs[k];
    if (to.lower > from.lower) {
        return (untried_in(t, 0)[from.lower] | untried_in(t, 0)[to.lower]) & CHORDS;
    }
    return (untried_in(t, 1)[from.upper] | untried_in(t, 1)[to.upper]) & CHORDS;
}

/* Tries the triangles that are new, and returns whether any column was added. `pending` has room
 * for a flag at each rung. */
static bool mend_strip(thinning *t, bool *pending) {
    sl_zip *strip = &t->strip;
    uint8_t *lower = untried_in(t, 0);
    uint8_t *upper = untried_in(t, 1);
    const uint8_t bits[2] = {strip->sources[0] == strip->lower ? ABOVE : BELOW,
                             strip->sources[1] == strip->upper ? BELOW : ABOVE};
    sl_zip_join(strip);
    for (int k = 0; k < strip->rung_count; k++) {
        pending[k] =
            (lower[strip->rungs[k].lower] & bits[0]) || (upper[strip->rungs[k].upper] & bits[1]);
    }
    for (int k = 0; k < strip->rung_count; k++) {
        lower[strip->rungs[k].lower] &= (uint8_t)~bits[0];
        upper[strip->rungs[k].upper] &= (uint8_t)~bits[1];
    }
    bool added = false;
    for (int k = 1; k < strip->rung_count; k++) {
        if (pending[k - 1] || pending[k]) {
            sl_zip_miss miss = sl_zip_worst_miss(strip, k, has_new_chord(t, k), t->limit);
            if (miss.row >= 0 && keep_column(t, miss)) {
                lower[strip->rungs[k].lower] |= bits[0]; /* the triangle may outlast the change */
                added = true;
                k++; /* whose miss is often the same one */
                if (k < strip->rung_count) {
                    lower[strip->rungs[k].lower] |= bits[0];
                }
            }
        }
    }
    return added;
}

static int kept_row(const sl_lattice *grid, int row, int step) {
    do {
        row += step;
    } while (!sl_lattice_keep(grid, row)[0]);
    return row;
}

/* Squared, for a row that is kept. */
static double longest_chord(const thinning *t, int row) {
    const sl_lattice *grid = t->grid;
    double height = INFINITY;
    for (int step = -1; step <= 1; step += 2) {
        if (row + step >= 0 && row + step < grid->rows) {
            sl_vec beside = sl_lattice_point(grid, kept_row(grid, row, step), 0);
            height = fmin(height, sl_vec_distance(sl_lattice_point(grid, row, 0), beside));
        }
    }
    double longest = fmax(longest_in_heights * height, longest_share * t->tallest);
    return longest * longest;
}

/* Works upwards, and steps back whenever a strip changes the row that it stands on. */
static void mend(thinning *t, bool *pending) {
    for (int lower = 0; lower < t->grid->rows - 1;) {
        int upper = kept_row(t->grid, lower, 1);
        if ((t->rows_untried[lower] & ABOVE) || (t->rows_untried[upper] & BELOW)) {
            sl_zip_place(&t->strip, lower, upper);
            while (mend_strip(t, pending)) {
            }
            t->rows_untried[lower] &= (uint8_t)~ABOVE;
            t->rows_untried[upper] &= (uint8_t)~BELOW;
        }
        bool back = lower > 0 && (t->rows_untried[lower] & BELOW);
        lower = back ? kept_row(t->grid, lower, -1) : upper;
    }
}

bool sl_lattice_thin(const sl_lattice *grid, double within, double tallest, sl_arena *arena) {
    size_t columns = (size_t)grid->columns;
    thinning t = {.grid = grid,
                  .limit = within * within,
                  .tallest = tallest,
                  .untried = SL_NEW(arena, uint8_t, grid->rows * columns),
                  .rows_untried = SL_NEW(arena, uint8_t, grid->rows)};
    bool *pending = SL_NEW(arena, bool, 2 * columns);
    if (!t.untried || !t.rows_untried || !pending || !sl_zip_allocate(&t.strip, grid, arena)) {
        return false;
    }
    memset(t.untried, ABOVE | BELOW, grid->rows * columns);
    memset(t.rows_untried, ABOVE | BELOW, (size_t)grid->rows);
    /* Two poles need a row between them. */
    sl_lattice_keep(grid, grid->rows / 2)[0] |= grid->pole[0] && grid->pole[1];
    choose(&t, strip_is_straight, grid->rows, grid->keep, columns);
    for (t.row = 0; t.row < grid->rows; t.row++) {
        if (sl_lattice_keep(grid, t.row)[0]) {
            t.longest = longest_chord(&t, t.row);
            choose(&t, row_is_straight, grid->columns, sl_lattice_keep(grid, t.row), 1);
        }
    }
    mend(&t, pending);
    return true;
}
