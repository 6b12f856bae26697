#include "loft/align/align.h"

#include "base/error.h"
#include "loft/align/match.h"
#include "loft/align/pole.h"

static sl_code copy_ring(sl_loft *loft, const sl_ring *ring, sl_vec offset, sl_row *row) {
    const sl_fit *fit = loft->fit;
    double scale = 1 / fit->unit;
    sl_vec centre = sl_vec_add(sl_vec_sub(ring->centre, fit->tubes.centre), offset);
    *row = (sl_row){.ring = ring,
                    .centre = sl_vec_scale(centre, scale),
                    .forward = ring->normal,
                    .closed = !fit->options->open,
                    .stale = true};
    if (!sl_row_allocate(row, ring->count, fit->arena)) {
        return SL_ERROR_MEMORY;
    }
    for (int i = 0; i < ring->count; i++) {
        sl_vec point = sl_vec_add(sl_vec_sub(ring->points[i], fit->tubes.centre), offset);
        row->points[i] = sl_vec_scale(point, scale);
        row->sources[i] = ring->sources[i];
    }
    sl_parameters(row->points, row->count, row->closed, fit->options->exponent, row->t);
    return SL_OK;
}

/* Rings that are taken as given may face either way. */
static void face_forward(sl_loft *loft) {
    int last = loft->row_count - 1;
    for (int r = 0; r <= last; r++) {
        bool parallel = loft->fit->tubes.parallel;
        sl_vec way = sl_vec_sub(loft->rows[parallel ? last : SL_MIN(r + 1, last)].centre,
                                loft->rows[parallel ? 0 : SL_MAX(r - 1, 0)].centre);
        if (sl_vec_dot(way, loft->rows[r].forward) < 0) {
            loft->rows[r].forward = sl_vec_scale(loft->rows[r].forward, -1);
        }
    }
}

static sl_code match_rows(sl_loft *loft) {
    sl_row *rows = loft->rows;
    int last = loft->row_count - 1;
    int from = rows[0].ring->pole ? 1 : 0;
    int to = rows[last].ring->pole ? last - 1 : last;
    SL_TRY(sl_rows_match(rows + from, to - from + 1, loft->warps + from, loft->fit->arena));
    SL_TRY(from > 0 ? sl_pole_match(&rows[0], &rows[from], loft->fit->arena) : SL_OK);
    return to < last ? sl_pole_match(&rows[last], &rows[to], loft->fit->arena) : SL_OK;
}

sl_code sl_loft_make_rows(sl_loft *loft) {
    const sl_tube *tube = loft->tube;
    const sl_options *options = loft->fit->options;
    bool lone = tube->ring_count == 1;
    for (int r = 0; r < loft->row_count; r++) {
        sl_vec offset = lone ? tube->extension[r] : (sl_vec){0, 0, 0};
        SL_TRY(copy_ring(loft, &tube->rings[lone ? 0 : r], offset, &loft->rows[r]));
    }
    if (!options->align) {
        face_forward(loft);
    }
    if (options->open) {
        return SL_OK;
    }
    if (options->align) {
        return lone ? SL_OK : match_rows(loft);
    }
    for (int r = 0; options->degree_v % 2 == 0 && r < loft->row_count; r++) {
        sl_row *row = &loft->rows[r];
        sl_row_shift(row, sl_shift_for_even_degree(row->t, row->count));
    }
    return SL_OK;
}
