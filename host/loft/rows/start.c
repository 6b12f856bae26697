#include "loft/rows/start.h"

#include "base/error.h"
#include "loft/rows/guides.h"
#include "loft/rows/methods.h"
#include "loft/rows/patches.h"

static sl_code start_row(const sl_fit *fit, sl_row *row) {
    const sl_options *options = fit->options;
    sl_row drawn = *row;
    if (row->drawn) {
        drawn.count = row->drawn->count;
        drawn.points = row->drawn->points;
    }
    row->tolerance = INFINITY;
    if (options->tolerance == SL_AUTO) {
        row->tolerance = sl_row_auto_tolerance(&drawn, fit->diagonal, fit->scratch);
    } else if (options->tolerance != SL_OFF) {
        row->tolerance = options->tolerance / fit->unit;
    }
    row->tolerance = sl_worse(row->tolerance, options->approximate / fit->unit);
    if (isnan(row->tolerance) ||
        (options->tolerance != SL_OFF && !row->drawn && !sl_row_guide_ahead(row, fit->arena))) {
        return SL_ERROR_MEMORY;
    }
    return SL_OK;
}

static sl_code share_rows(sl_loft *loft) {
    sl_arena *scratch = loft->fit->scratch;
    sl_windows *windows = SL_NEW(scratch, sl_windows, loft->row_count);
    bool *shared = SL_NEW(scratch, bool, loft->row_count);
    if (!windows || !shared) {
        return SL_ERROR_MEMORY;
    }
    for (int r = 0; r < loft->row_count; r++) {
        windows[r] = sl_loft_windows(loft, &loft->rows[r]);
        if (!windows[r].items) {
            return SL_ERROR_MEMORY;
        }
    }
    for (int first = 0, end = 1; first < loft->row_count; first = end++) {
        while (end < loft->row_count && !loft->rows[end].parted) {
            end++;
        }
        SL_TRY(sl_patches_plan(windows + first, end - first, loft->fit->options->degree_v, scratch,
                               shared + first));
    }
    for (int r = 0; r < loft->row_count; r++) {
        loft->rows[r].shared = shared[r];
        loft->patch_count += shared[r] + loft->rows[r].parted;
    }
    return SL_OK;
}

sl_code sl_loft_start(sl_loft *loft) {
    for (int r = 0; r < loft->row_count; r++) {
        SL_TRY(start_row(loft->fit, &loft->rows[r]));
    }
    loft->patch_count = 1;
    SL_TRY(sl_loft_may_be_cut(loft) ? share_rows(loft) : SL_OK);
    sl_patch *patch = loft->patches = SL_NEW_ZEROED(loft->fit->arena, sl_patch, loft->patch_count);
    if (!patch) {
        return SL_ERROR_MEMORY;
    }
    for (int r = 0; r < loft->row_count; r++) {
        if (loft->rows[r].parted) {
            patch++;
            patch->first = r;
        }
        patch->last = r;
        if (loft->rows[r].shared) {
            patch++;
            patch->first = r;
        }
    }
    return SL_OK;
}
