#include "loft/rows/spaces.h"

#include <string.h>

#include "base/error.h"
#include "base/limits.h"
#include "loft/rows/methods.h"
#include "loft/rows/thin.h"

static const double zero = 0;

/* The parameters of the row's corners, each `times` times. */
static sl_knots corners_of(const sl_row *row, int times, sl_arena *arena) {
    int count = 0;
    for (int i = 0; i < row->count; i++) {
        count += row->marks[i] & SL_MARK_CORNER ? times : 0;
    }
    double *values = SL_NEW(arena, double, count);
    for (int i = 0, at = 0; values && at < count; i++) {
        for (int k = 0; row->marks[i] & SL_MARK_CORNER && k < times; k++) {
            values[at++] = row->t[i];
        }
    }
    return (sl_knots){count, values};
}

/* Leaves the patch's knots in the scratch if it adds any. */
static sl_code add_knots(const sl_loft *loft, sl_patch *patch, sl_knots knots) {
    if (knots.values && knots.count) {
        knots = sl_knots_union(patch->knots, knots, loft->fit->scratch);
        patch->knots = knots.count == patch->knots.count ? patch->knots : knots;
    }
    return knots.values ? SL_OK : SL_ERROR_MEMORY;
}

/* Some knots are given: those of corners and of a shared first row, and then the seam's. */
static sl_code add_given_knots(const sl_loft *loft, sl_patch *patch) {
    const sl_fit *fit = loft->fit;
    const double *had = patch->knots.values;
    for (int r = patch->first; r <= patch->last; r++) {
        const sl_row *row = &loft->rows[r];
        if (row->stale && sl_row_has_mark(row, SL_MARK_CORNER)) {
            SL_TRY(add_knots(loft, patch, corners_of(row, 1, fit->scratch)));
        }
    }
    if (loft->rows[patch->first].shared && loft->rows[patch->first].stale) {
        SL_TRY(add_knots(loft, patch, loft->rows[patch->first].own));
    }
    if (patch->knots.count || loft->patch_count > 1 || fit->options->open || !fit->options->align) {
        SL_TRY(add_knots(loft, patch, (sl_knots){1, &zero}));
    }
    if (patch->knots.values != had) {
        patch->knots = sl_knots_union(patch->knots, (sl_knots){0}, fit->arena);
    }
    return patch->knots.values ? SL_OK : SL_ERROR_MEMORY;
}

static sl_knots shifted(sl_knots knots, double shift, sl_arena *arena) {
    double *values = SL_NEW(arena, double, knots.count);
    for (int i = 0; values && i < knots.count; i++) {
        values[i] = knots.values[i] + shift;
    }
    return values ? sl_knots_from_cycle(values, knots.count) : (sl_knots){0};
}

/* Turns a loft of one patch round in v, so that its seam is at a knot. */
static sl_code move_seam(const sl_loft *loft, sl_patch *patch) {
    double shift = -patch->knots.values[0];
    for (int r = 0; r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        sl_row_shift(row, shift);
        if (row->own.count && !(row->own = shifted(row->own, shift, loft->fit->arena)).values) {
            return SL_ERROR_MEMORY;
        }
    }
    patch->knots = shifted(patch->knots, shift, loft->fit->arena);
    return patch->knots.values ? SL_OK : SL_ERROR_MEMORY;
}

/* A periodic space needs more spans than its degree. */
static sl_code pad(const sl_loft *loft, sl_patch *patch) {
    sl_arena *arena = loft->fit->arena;
    int least = loft->fit->options->degree_v + 1;
    patch->knots = sl_knots_pad(patch->knots, least, arena);
    for (int r = patch->first; patch->knots.values && r <= patch->last; r++) {
        sl_row *row = &loft->rows[r];
        bool wants = row->stale && (row->shared || sl_method_has_own_knots(loft->fit->options));
        for (int k = 0; wants && row->own.count < least; k++) {
            const double *spread = patch->knots.values + (size_t)k * patch->knots.count / least;
            if (!(row->own = sl_knots_union(row->own, (sl_knots){1, spread}, arena)).values) {
                return SL_ERROR_MEMORY;
            }
        }
    }
    return patch->knots.values ? SL_OK : SL_ERROR_MEMORY;
}

static bool is_made_from(const sl_curve_space *space, sl_knots knots) {
    return space && space->spans == knots.count &&
           memcmp(sl_curve_space_knots(space).values, knots.values,
                  (size_t)knots.count * sizeof *knots.values) == 0;
}

/* A row's corners are knots of the full multiplicity for it alone, so other rows stay smooth there.
 * Rows with the same knots share one space, and so their stiffness matrix. */
static sl_code set_spaces(const sl_loft *loft, const sl_patch *patch) {
    const sl_fit *fit = loft->fit;
    int degree = fit->options->degree_v;
    const sl_curve_space *common = NULL;
    const sl_curve_space *last = NULL;
    for (int r = patch->first + loft->rows[patch->first].shared; r <= patch->last; r++) {
        sl_row *row = &loft->rows[r];
        if (!row->stale) {
            continue;
        }
        sl_arena_mark mark = sl_arena_here(fit->scratch);
        sl_knots knots = row->own.count ? row->own : patch->knots;
        if (sl_row_has_mark(row, SL_MARK_CORNER)) {
            sl_knots corners = corners_of(row, degree, fit->scratch);
            knots = corners.values ? sl_knots_union(knots, corners, fit->scratch) : corners;
        }
        if (common && knots.values == patch->knots.values) {
            last = common;
        } else if (!knots.values || !is_made_from(last, knots)) {
            last = sl_curve_space_make(knots, degree, row->closed, fit->arena);
        }
        if (!last) {
            return SL_ERROR_MEMORY;
        }
        common = knots.values == patch->knots.values ? last : common;
        row->space = last;
        sl_arena_rewind(fit->scratch, mark);
    }
    return SL_OK;
}

static sl_code check_size(const sl_loft *loft, const sl_patch *patch) {
    int rows = patch->last - patch->first + 1;
    int columns = patch->knots.count + loft->fit->options->degree_v;
    if (columns <= SL_MAX_NET_POINTS / rows) {
        return SL_OK;
    }
    return sl_fit_refuse_net(loft->fit, &loft->rows[patch->first], rows, columns);
}

static sl_code choose_for_patch(const sl_loft *loft, sl_patch *patch) {
    const sl_options *options = loft->fit->options;
    SL_TRY(add_given_knots(loft, patch));
    SL_TRY(sl_patch_serve(loft, patch));
    SL_TRY(check_size(loft, patch));
    if (patch->knots.count && patch->knots.values[0] != 0) {
        SL_TRY(move_seam(loft, patch));
    }
    SL_TRY(options->open ? SL_OK : pad(loft, patch));
    SL_TRY(sl_method_has_own_knots(options) ? SL_OK : sl_patch_thin_knots(loft, patch));
    return set_spaces(loft, patch);
}

sl_code sl_loft_choose_spaces(sl_loft *loft) {
    for (sl_patch *patch = loft->patches; patch < loft->patches + loft->patch_count; patch++) {
        bool stale = false;
        for (int r = patch->first; r <= patch->last; r++) {
            stale |= loft->rows[r].stale;
        }
        if (loft->round == 0) {
            patch->knots = (sl_knots){0, &zero};
        }
        sl_arena_mark mark = sl_arena_here(loft->fit->scratch);
        SL_TRY(stale ? choose_for_patch(loft, patch) : SL_OK);
        sl_arena_rewind(loft->fit->scratch, mark);
    }
    return SL_OK;
}
