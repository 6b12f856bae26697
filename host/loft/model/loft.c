#include "loft/model/loft.h"

#include "base/limits.h"

void sl_fit_enter(sl_fit *fit) {
    sl_arena *arena = fit->arena;
    size_t allowed = SL_MIN(fit->options->stack_memory, SIZE_MAX / 2);
    fit->scratch->budget = allowed > fit->bytes ? allowed - fit->bytes : 1;
    fit->bytes -= arena->used; /* wraps round, until sl_fit_leave() adds what is used by then */
    arena->budget = allowed - fit->bytes;
}

void sl_fit_leave(sl_fit *fit, sl_code code) {
    fit->bytes += fit->arena->used;
    fit->arena->budget = 0;
    sl_arena_rewind(fit->scratch, (sl_arena_mark){0});
    if (code == SL_ERROR_MEMORY) {
        sl_notes_add(&fit->notes, SL_STATUS_FAILED, SL_CAUSE_MEMORY,
                     "out of memory, with a budget of %.4g MiB a stack (--stack-memory)",
                     (double)fit->options->stack_memory / (1 << 20));
    }
}

sl_code sl_fit_refuse_net(sl_fit *fit, const sl_row *row, int rows, int columns) {
    sl_notes_add(&fit->notes, SL_STATUS_FAILED, SL_CAUSE_LIMIT,
                 "the surface that starts at contour %d needs at least %d x %d control points, "
                 "over the limit of %d",
                 row->ring->contour, rows, columns, SL_MAX_NET_POINTS);
    return SL_ERROR_INPUT;
}

bool sl_loft_may_be_cut(const sl_loft *loft) {
    const sl_fit *fit = loft->fit;
    if (fit->options->open || loft->tube->loop || fit->settings->patches == SL_PATCHES_OFF) {
        return false;
    }
    return fit->settings->patches == SL_PATCHES_ON ||
           (fit->crowded && fit->options->method == SL_METHOD_MINIMAL && fit->options->align);
}

bool sl_loft_is_stale(const sl_loft *loft) {
    for (int r = 0; r < loft->row_count; r++) {
        if (loft->rows[r].stale) {
            return true;
        }
    }
    return false;
}
