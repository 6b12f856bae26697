#include "loft/methods.h"

#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/options.h"
#include "loft/thin.h"
#include "spline/stabbing.h"

static const double zero = 0;

static bool rows_have_own_knots(const sl_loft *loft) {
    sl_method method = loft->fit->options->method;
    return !loft->approximating && (method == SL_METHOD_PIEGL || method == SL_METHOD_TRADITIONAL);
}

bool sl_loft_is_periodic(const sl_loft *loft) {
    return !loft->fit->options->open && !rows_have_own_knots(loft);
}

static sl_windows windows_of(const sl_loft *loft, const sl_row *row) {
    const sl_options *options = loft->fit->options;
    return sl_row_windows(row, options->degree_v, sl_options_per(options), loft->fit->arena);
}

/* Copies knots out of scratch space, and gives that space back. */
static sl_knots keep(sl_knots knots, sl_arena *arena, sl_arena_mark mark, double *room) {
    if (knots.values) {
        knots.values = memmove(room, knots.values, (size_t)knots.count * sizeof *room);
    }
    sl_arena_rewind(arena, mark);
    return knots;
}

static int most_knots(const sl_loft *loft) {
    int count = loft->knots.count + 1;
    for (int r = 0; r < loft->row_count; r++) {
        count += loft->rows[r].stale ? loft->rows[r].count + 1 : 0;
    }
    return count;
}

static sl_knots stab_unserved(const sl_loft *loft) {
    sl_arena *arena = loft->fit->arena;
    sl_windows *rows = SL_NEW(arena, sl_windows, loft->row_count);
    int count = 0;
    for (int r = 0; rows && r < loft->row_count; r++) {
        if (!loft->rows[r].stale) {
            continue;
        }
        sl_windows windows = windows_of(loft, &loft->rows[r]);
        if (!windows.items) {
            return (sl_knots){0};
        }
        rows[count] = sl_knots_unserved(loft->knots, windows);
        count += rows[count].count > 0;
    }
    bool keep_zero = loft->knots.count > 0 || count == 0;
    sl_knots added = rows ? sl_stab(rows, count, keep_zero, arena) : (sl_knots){0};
    return added.values ? sl_knots_union(loft->knots, added, arena) : added;
}

/* The paper's first guess: the anchors of the mean parameters of the rows with the most points. */
static sl_knots mean_anchors(const sl_loft *loft) {
    sl_arena *arena = loft->fit->arena;
    sl_row mean = {.closed = loft->rows[0].closed};
    for (int r = 0; r < loft->row_count; r++) {
        mean.count = SL_MAX(mean.count, loft->rows[r].count);
    }
    mean.t = SL_NEW_ZEROED(arena, double, mean.count);
    if (!mean.t) {
        return (sl_knots){0};
    }
    for (int r = 0, seen = 0; r < loft->row_count; r++) {
        seen += loft->rows[r].count == mean.count;
        for (int i = 0; loft->rows[r].count == mean.count && i < mean.count; i++) {
            mean.t[i] += (loft->rows[r].t[i] - mean.t[i]) / seen;
        }
    }
    sl_windows windows = windows_of(loft, &mean);
    if (!windows.items) {
        return (sl_knots){0};
    }
    for (int i = 0; i < windows.count; i++) {
        mean.t[i] = windows.items[i].anchor;
    }
    /* Where 0 is a knot already, a closed row's first anchor is 0 but for rounding. */
    int skipped = mean.closed && loft->knots.count > 0 && windows.count > 0;
    return sl_knots_union(loft->knots,
                          sl_knots_from_cycle(mean.t + skipped, windows.count - skipped), arena);
}

/* A knot of `common` for each of the row's windows where there is one, else the window's anchor.
 * A row that has no knots of its own gets only those anchors. */
static sl_knots serve(const sl_loft *loft, const sl_row *row, sl_knots common, double *values) {
    sl_arena_mark mark = sl_arena_here(loft->fit->arena);
    sl_windows windows = windows_of(loft, row);
    if (!windows.items) {
        return (sl_knots){0};
    }
    bool nearest_only = loft->fit->options->method == SL_METHOD_PIEGL;
    windows = rows_have_own_knots(loft) ? windows : sl_knots_unserved(common, windows);
    int count = 0;
    if (!row->closed) {
        values[count++] = 0;
    }
    for (int i = 0, cursor = -1; i < windows.count; i++) {
        values[count++] = sl_knots_choose(common, windows.items[i], nearest_only, &cursor);
    }
    sl_arena_rewind(loft->fit->arena, mark);
    return sl_knots_from_cycle(values, count);
}

/* Two buffers for a set of knots that grows by merging. */
typedef struct {
    sl_knots knots;
    double *buffers[2];
} growing;

static bool growing_open(growing *set, sl_knots knots, int most, sl_arena *arena) {
    *set = (growing){knots, {SL_NEW(arena, double, most), SL_NEW(arena, double, most)}};
    return set->buffers[0] && set->buffers[1];
}

static void growing_add(growing *set, sl_knots knots) {
    set->knots =
        sl_knots_merge(set->knots, knots, set->buffers[set->knots.values == set->buffers[0]]);
}

/* Procedures 3 and 5: the rows in turn take what knots they can, and add the rest. Park and Wang
 * keep all that were offered; the others only those that some row took. */
static sl_knots serve_in_turn(sl_loft *loft, double *own_room) {
    sl_arena *arena = loft->fit->arena;
    bool own = rows_have_own_knots(loft);
    bool guess = loft->round == 0 && loft->fit->options->method != SL_METHOD_TRADITIONAL;
    sl_knots first = guess ? mean_anchors(loft) : loft->knots;
    int most = first.count + most_knots(loft);
    growing offered;
    growing taken;
    if (!first.values || !growing_open(&offered, first, most, arena) ||
        !growing_open(&taken, loft->knots, most, arena)) {
        return (sl_knots){0};
    }
    for (int r = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        /* Past the limit on a net, which the caller reports, there is no use in going on. */
        if (!row->stale ||
            (own ? taken : offered).knots.count > SL_MAX_NET_POINTS / loft->row_count) {
            continue;
        }
        sl_knots knots = serve(loft, row, offered.knots, own_room);
        if (!knots.values) {
            return knots;
        }
        growing_add(&offered, knots);
        if (own) {
            growing_add(&taken, knots);
            row->own = knots;
            own_room += knots.count;
        }
    }
    return own ? taken.knots : offered.knots;
}

static sl_knots shifted(sl_knots knots, double shift, sl_arena *arena) {
    double *values = SL_NEW(arena, double, knots.count);
    for (int i = 0; values && i < knots.count; i++) {
        values[i] = knots.values[i] + shift;
    }
    return values ? sl_knots_from_cycle(values, knots.count) : (sl_knots){0};
}

/* Turns the whole surface round in v, so that its seam is at a knot. */
static sl_code move_seam(sl_loft *loft) {
    double shift = -loft->knots.values[0];
    for (int r = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        sl_row_shift(row, shift);
        if (row->own.count && !(row->own = shifted(row->own, shift, loft->fit->arena)).values) {
            return SL_ERROR_MEMORY;
        }
    }
    loft->knots = shifted(loft->knots, shift, loft->fit->arena);
    return loft->knots.values ? SL_OK : SL_ERROR_MEMORY;
}

/* A periodic space needs more spans than its degree. */
static sl_code pad(sl_loft *loft) {
    sl_arena *arena = loft->fit->arena;
    int least = loft->fit->options->degree_v + 1;
    loft->knots = sl_knots_pad(loft->knots, least, arena);
    for (int r = 0; loft->knots.values && r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        bool wants = row->stale && rows_have_own_knots(loft);
        for (int k = 0; wants && row->own.count < least; k++) {
            const double *spread = loft->knots.values + (size_t)k * loft->knots.count / least;
            if (!(row->own = sl_knots_union(row->own, (sl_knots){1, spread}, arena)).values) {
                return SL_ERROR_MEMORY;
            }
        }
    }
    return loft->knots.values ? SL_OK : SL_ERROR_MEMORY;
}

sl_code sl_loft_choose_knots(sl_loft *loft) {
    const sl_options *options = loft->fit->options;
    sl_arena *arena = loft->fit->arena;
    if (loft->round == 0) {
        loft->knots = (sl_knots){options->open || !options->align, &zero};
    }
    bool own = rows_have_own_knots(loft);
    int most = most_knots(loft);
    double *own_room = SL_NEW(arena, double, most);
    double *room = SL_NEW(arena, double, 2 * (size_t)most);
    if (!own_room || !room) {
        return SL_ERROR_MEMORY;
    }
    sl_arena_mark mark = sl_arena_here(arena);
    sl_knots knots =
        options->method == SL_METHOD_MINIMAL ? stab_unserved(loft) : serve_in_turn(loft, own_room);
    loft->knots = keep(knots, arena, mark, room);
    if (!loft->knots.values) {
        return SL_ERROR_MEMORY;
    }
    if (loft->knots.count && loft->knots.values[0] != 0) {
        SL_TRY(move_seam(loft));
    }
    SL_TRY(options->open ? SL_OK : pad(loft));
    return own ? SL_OK : sl_loft_thin_knots(loft);
}
