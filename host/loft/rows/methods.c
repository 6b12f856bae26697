#include "loft/rows/methods.h"

#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/options.h"
#include "spline/stabbing.h"

bool sl_method_has_own_knots(const sl_options *options) {
    return options->method == SL_METHOD_PIEGL || options->method == SL_METHOD_TRADITIONAL;
}

sl_windows sl_loft_windows(const sl_loft *loft, const sl_row *row) {
    const sl_options *options = loft->fit->options;
    return sl_row_windows(row, options->degree_v, sl_options_per(options), loft->fit->scratch);
}

/* The first row whose windows the patch has to serve. */
static int first_to_serve(const sl_loft *loft, const sl_patch *patch) {
    return patch->first + loft->rows[patch->first].shared;
}

/* `minimal`: the fewest knots that serve every window that has none yet. */
static sl_knots stab_unserved(const sl_loft *loft, const sl_patch *patch) {
    sl_arena *scratch = loft->fit->scratch;
    sl_windows *rows = SL_NEW(scratch, sl_windows, patch->last - patch->first + 1);
    int count = 0;
    for (int r = first_to_serve(loft, patch); rows && r <= patch->last; r++) {
        if (!loft->rows[r].stale) {
            continue;
        }
        sl_windows windows = sl_loft_windows(loft, &loft->rows[r]);
        if (!windows.items) {
            return (sl_knots){0};
        }
        rows[count] = sl_knots_unserved(patch->knots, windows);
        count += rows[count].count > 0;
    }
    bool keep_zero = patch->knots.count > 0 || count == 0;
    sl_knots added = rows ? sl_stab(rows, count, keep_zero, scratch) : (sl_knots){0};
    return added.values ? sl_knots_union(patch->knots, added, scratch) : added;
}

/* The paper's first guess: the anchors of the mean parameters of the rows with the most points. */
static sl_knots mean_anchors(const sl_loft *loft, const sl_patch *patch) {
    sl_arena *arena = loft->fit->scratch;
    sl_row mean = {.closed = loft->rows[0].closed};
    for (int r = patch->first; r <= patch->last; r++) {
        mean.count = SL_MAX(mean.count, loft->rows[r].count);
    }
    mean.t = SL_NEW_ZEROED(arena, double, mean.count);
    mean.marks = SL_NEW_ZEROED(arena, uint8_t, mean.count);
    if (!mean.t || !mean.marks) {
        return (sl_knots){0};
    }
    for (int r = patch->first, seen = 0; r <= patch->last; r++) {
        seen += loft->rows[r].count == mean.count;
        for (int i = 0; loft->rows[r].count == mean.count && i < mean.count; i++) {
            mean.t[i] += (loft->rows[r].t[i] - mean.t[i]) / seen;
        }
    }
    sl_windows windows = sl_loft_windows(loft, &mean);
    if (!windows.items) {
        return (sl_knots){0};
    }
    for (int i = 0; i < windows.count; i++) {
        mean.t[i] = windows.items[i].anchor;
    }
    /* Where 0 is a knot already, a closed row's first anchor is 0 but for rounding. */
    int skipped = mean.closed && patch->knots.count > 0 && windows.count > 0;
    return sl_knots_union(patch->knots,
                          sl_knots_from_cycle(mean.t + skipped, windows.count - skipped), arena);
}

/* For each of the row's windows, a knot of `common` if it holds one, and else its anchor. */
static sl_knots choose_knots(const sl_loft *loft, const sl_row *row, sl_windows windows,
                             sl_knots common) {
    double *values = SL_NEW(loft->fit->scratch, double, windows.count + 1);
    if (!windows.items || !values) {
        return (sl_knots){0};
    }
    bool nearest_only = loft->fit->options->method == SL_METHOD_PIEGL;
    int count = 0;
    if (!row->closed) {
        values[count++] = 0;
    }
    for (int i = 0, cursor = -1; i < windows.count; i++) {
        values[count++] = sl_knots_choose(common, windows.items[i], nearest_only, &cursor);
    }
    return sl_knots_from_cycle(values, count);
}

static sl_code take_own_knots(const sl_loft *loft, sl_row *row, sl_knots common) {
    sl_knots chosen = choose_knots(loft, row, sl_loft_windows(loft, row), common);
    row->own = chosen.values ? sl_knots_union(chosen, (sl_knots){0}, loft->fit->arena) : chosen;
    return row->own.values ? SL_OK : SL_ERROR_MEMORY;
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

static int most_knots(const sl_loft *loft, const sl_patch *patch) {
    int count = patch->knots.count + 1;
    for (int r = patch->first; r <= patch->last; r++) {
        count += loft->rows[r].stale ? loft->rows[r].count + 1 : 0;
    }
    return count;
}

/* Past the limit on a net, which the caller reports, there is no use in going on. */
static bool is_too_many(const sl_patch *patch, sl_knots knots) {
    return knots.count > SL_MAX_NET_POINTS / (patch->last - patch->first + 1);
}

/* `park`, Procedures 4 and 5: a first guess, and the anchor of each window that a row in its turn
 * finds unserved. */
static sl_knots add_in_turn(const sl_loft *loft, const sl_patch *patch) {
    sl_arena *scratch = loft->fit->scratch;
    sl_knots first = loft->round == 0 ? mean_anchors(loft, patch) : patch->knots;
    growing common;
    if (!first.values ||
        !growing_open(&common, first, first.count + most_knots(loft, patch), scratch)) {
        return (sl_knots){0};
    }
    for (int r = first_to_serve(loft, patch); r <= patch->last && !is_too_many(patch, common.knots);
         r++) {
        const sl_row *row = &loft->rows[r];
        if (!row->stale) {
            continue;
        }
        sl_arena_mark mark = sl_arena_here(scratch);
        sl_windows windows = sl_loft_windows(loft, row);
        windows = windows.items ? sl_knots_unserved(common.knots, windows) : windows;
        sl_knots added = choose_knots(loft, row, windows, common.knots);
        if (!added.values) {
            return added;
        }
        growing_add(&common, added);
        sl_arena_rewind(scratch, mark);
    }
    return common.knots;
}

/* `piegl`, Procedures 2 and 3: each row in its turn takes knots of its own from a first guess and
 * the rows before it, or adds them. Only those that some row took are kept. `traditional`,
 * Algorithm 2, is the same with no guess, and windows that have no width. */
static sl_knots unite_own_knots(const sl_loft *loft, const sl_patch *patch) {
    sl_arena *scratch = loft->fit->scratch;
    bool guess = loft->round == 0 && loft->fit->options->method == SL_METHOD_PIEGL;
    sl_knots first = guess ? mean_anchors(loft, patch) : patch->knots;
    int most = first.count + most_knots(loft, patch);
    growing offered;
    growing taken;
    if (!first.values || !growing_open(&offered, first, most, scratch) ||
        !growing_open(&taken, patch->knots, most, scratch)) {
        return (sl_knots){0};
    }
    for (int r = first_to_serve(loft, patch); r <= patch->last && !is_too_many(patch, taken.knots);
         r++) {
        sl_row *row = &loft->rows[r];
        if (!row->stale) {
            continue;
        }
        sl_arena_mark mark = sl_arena_here(scratch);
        if (take_own_knots(loft, row, offered.knots) != SL_OK) {
            return (sl_knots){0};
        }
        growing_add(&offered, row->own);
        growing_add(&taken, row->own);
        sl_arena_rewind(scratch, mark);
    }
    return taken.knots;
}

sl_code sl_patch_serve(const sl_loft *loft, sl_patch *patch) {
    const sl_options *options = loft->fit->options;
    sl_knots knots;
    if (options->method == SL_METHOD_MINIMAL) {
        knots = stab_unserved(loft, patch);
    } else if (options->method == SL_METHOD_PARK) {
        knots = add_in_turn(loft, patch);
    } else {
        knots = unite_own_knots(loft, patch);
    }
    if (!knots.values) {
        return SL_ERROR_MEMORY;
    }
    if (knots.count > patch->knots.count) {
        patch->knots = sl_knots_union(knots, (sl_knots){0}, loft->fit->arena);
    }
    sl_row *last = &loft->rows[patch->last];
    if (last->shared && last->stale && !sl_method_has_own_knots(options)) {
        SL_TRY(take_own_knots(loft, last, knots));
    }
    return patch->knots.values ? SL_OK : SL_ERROR_MEMORY;
}
