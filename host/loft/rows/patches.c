/* The candidates are the runs of 1, 2, 4, ... bands that start at a multiple of half their length.
 * Each is the union of two shorter ones, so all are priced in about linear time, and the cheapest
 * chain of them is a shortest path. */
#include "loft/rows/patches.h"

#include <stdint.h>

#include "base/error.h"

/* Control rows a band, between the 1 of a smooth wall and the 2 of a rough one. */
#define ROWS_A_BAND 1.4
/* The share of a shared row's knots that are extra: the next patch must take them as they are, and
 * the one before must place them more exactly. */
#define EXTRA_AFTER 0.2
#define EXTRA_BEFORE 0.1
/* Of all its rows' knots: those that later rounds add, for guides and repairs. */
#define EXTRA_LATER 0.012
#define LEAST_GAIN 0.1 /* of the net, for which a tube is cut at all */

enum {
    MOST_LEVELS = 32
};

/* A window, rounded inwards to a grid that is fine enough for pricing, with its high end in the
 * high half. Such numbers can be merged without a branch. */
typedef uint64_t interval;

#define LAST_INTERVAL UINT64_MAX

/* The windows of some rows, less those that hold another, and then LAST_INTERVAL. Both of their
 * ends rise. */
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

static uint32_t on_grid(double t) {
    return (uint32_t)((t + 1.5) * 0x1p30);
}

static uint32_t low_of(interval window) {
    return (uint32_t)window;
}

static uint32_t high_of(interval window) {
    return (uint32_t)(window >> 32);
}

static demand demand_of(sl_windows row, sl_arena *arena) {
    demand d = {row.count, SL_NEW(arena, interval, row.count + 1)};
    if (!d.items) {
        return d;
    }
    for (int i = 0; i < row.count; i++) {
        d.items[i] = (interval)on_grid(row.items[i].high) << 32 | (on_grid(row.items[i].low) + 1);
    }
    d.items[d.count] = LAST_INTERVAL;
    return d;
}

static demand unite(demand a, demand b, sl_arena *arena) {
    interval *items = a.items && b.items ? SL_NEW(arena, interval, a.count + b.count + 1) : NULL;
    if (!items) {
        return (demand){0};
    }
    size_t count = 0;
    uint32_t low = 0;
    for (int left = a.count + b.count; left > 0; left--) {
        interval next = SL_MIN(*a.items, *b.items);
        size_t from_a = *a.items <= *b.items;
        a.items += from_a;
        b.items += 1 - from_a;
        items[count] = next;
        count += low_of(next) > low;
        low = SL_MAX(low, low_of(next));
    }
    items[count] = LAST_INTERVAL;
    return (demand){(int)count, items};
}

static int count_knots(demand d) {
    int count = 0;
    uint32_t knot = 0;
    for (int i = 0; i < d.count; i++) {
        uint32_t unserved = low_of(d.items[i]) > knot;
        count += (int)unserved;
        knot += (high_of(d.items[i]) - knot) & -unserved;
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
