/* The candidates are the runs of 1, 2, 4, ... bands that start at a multiple of half their length.
 * Each is the union of two shorter ones, so all are priced in about linear time, and the cheapest
 * chain of them is a shortest path. */
#include "loft/rows/patches.h"

#include "base/error.h"

/* Control rows a band, between the 1 of a smooth wall and the 2 of a rough one. */
#define ROWS_A_BAND 1.4
/* The share of a shared row's knots that are extra: the next patch must take them as they are, and
 * the one before must place them more exactly. */
#define EXTRA_AFTER 0.2
#define EXTRA_BEFORE 0.1
#define EXTRA_LATER                                                                                \
    0.012 /* of all its rows' knots: those that later rounds add, for guides and repairs */
#define LEAST_GAIN 0.1 /* of the net, for which a tube is cut at all */

enum {
    MOST_LEVELS = 32
};

typedef struct {
    double low, high;
} interval;

/* The windows of some rows, less those that hold another. Both of their ends rise. */
typedef struct {
    int count;
    interval *items;
} demand;

typedef struct {
    const sl_windows *rows;
    int bands, degree;
    sl_arena *arena;
    int levels;
    double *prices[MOST_LEVELS]; /* of each run of each level, in control points */
} planner;

static demand demand_of(sl_windows row, sl_arena *arena) {
    demand d = {row.count, SL_NEW(arena, interval, row.count)};
    for (int i = 0; d.items && i < row.count; i++) {
        d.items[i] = (interval){row.items[i].low, row.items[i].high};
    }
    return d;
}

static demand unite(demand a, demand b, sl_arena *arena) {
    demand both = {0, a.items && b.items ? SL_NEW(arena, interval, a.count + b.count) : NULL};
    double low = -INFINITY;
    for (int i = 0, j = 0; both.items && i + j < a.count + b.count;) {
        bool from_a = j == b.count || (i < a.count && a.items[i].high <= b.items[j].high);
        interval next = from_a ? a.items[i] : b.items[j];
        i += from_a;
        j += !from_a;
        both.items[both.count] = next;
        both.count += next.low > low;
        low = SL_MAX(low, next.low);
    }
    return both;
}

static int count_knots(demand d) {
    int count = 0;
    double knot = -INFINITY;
    for (int i = 0; i < d.count; i++) {
        bool unserved = d.items[i].low > knot;
        count += unserved;
        knot = unserved ? d.items[i].high : knot;
    }
    return count;
}

static int spacing_of(int level) {
    return level ? 1 << (level - 1) : 1;
}

static int end_of(const planner *p, int level, int start) {
    return (int)SL_MIN((int64_t)start + ((int64_t)1 << level), p->bands);
}

static double price(const planner *p, int first, int last, demand d) {
    double rows = ROWS_A_BAND * (last - first) + 1;
    double columns = count_knots(d) + p->degree;
    for (int r = first; r <= last; r++) {
        columns += EXTRA_LATER * p->rows[r].count;
    }
    if (first > 0) {
        rows++;
        columns += EXTRA_AFTER * p->rows[first].count;
    }
    if (last < p->bands) {
        rows++;
        columns += EXTRA_BEFORE * p->rows[last].count;
    }
    return rows * columns;
}

/* runs[k] is the demand of the run that starts at k spacings. Each level overwrites the last. */
static sl_code price_runs(planner *p, demand *runs) {
    for (int level = 0; level == 0 || 1 << (level - 1) < p->bands; level++) {
        int spacing = spacing_of(level);
        int before = spacing_of(SL_MAX(level - 1, 0));
        int count = (p->bands + spacing - 1) / spacing;
        double *prices = p->prices[p->levels++] = SL_NEW(p->arena, double, count);
        for (int k = 0; prices && k < count; k++) {
            int start = k * spacing;
            demand run = runs[start / before];
            if (level == 0 || start + spacing < p->bands) {
                run = unite(run, runs[(start + spacing) / before], p->arena);
            }
            if (!run.items) {
                return SL_ERROR_MEMORY;
            }
            int end = end_of(p, level, start);
            runs[k] = run;
            prices[k] = price(p, start, end, run);
        }
        if (!prices) {
            return SL_ERROR_MEMORY;
        }
    }
    return SL_OK;
}

static sl_code choose_chain(const planner *p, bool *shared) {
    double *totals = SL_NEW(p->arena, double, p->bands + 1);
    int *starts = SL_NEW_ZEROED(p->arena, int, p->bands + 1);
    if (!totals || !starts) {
        return SL_ERROR_MEMORY;
    }
    for (int r = 0; r <= p->bands; r++) {
        totals[r] = r ? INFINITY : 0;
    }
    for (int start = 0; start < p->bands; start++) {
        for (int level = 0; level < p->levels && start % spacing_of(level) == 0; level++) {
            int end = end_of(p, level, start);
            double total = totals[start] + p->prices[level][start / spacing_of(level)];
            if (total < totals[end]) {
                totals[end] = total;
                starts[end] = start;
            }
        }
    }
    if (totals[p->bands] < (1 - LEAST_GAIN) * p->prices[p->levels - 1][0]) {
        for (int r = starts[p->bands]; r > 0; r = starts[r]) {
            shared[r] = true;
        }
    }
    return SL_OK;
}

sl_code sl_patches_plan(const sl_windows *rows, int count, int degree, sl_arena *arena,
                        bool *shared) {
    for (int r = 0; r < count; r++) {
        shared[r] = false;
    }
    if (count < 3) {
        return SL_OK;
    }
    planner p = {.rows = rows, .bands = count - 1, .degree = degree, .arena = arena};
    demand *runs = SL_NEW(arena, demand, count);
    if (!runs) {
        return SL_ERROR_MEMORY;
    }
    for (int r = 0; r < count; r++) {
        runs[r] = demand_of(rows[r], arena);
    }
    SL_TRY(price_runs(&p, runs));
    return choose_chain(&p, shared);
}
