#include "loft/align/match.h"

#include "base/dispatch.h"
#include "base/error.h"
#include "loft/align/tips.h"
#include "loft/align/warp.h"

enum {
    SAMPLES = SL_OUTLINE_SAMPLES
};

/* Turns the axes by the least rotation that takes one normal to the other, so that a tube which
 * bends does not twist. */
static void transport(sl_vec axes[2], sl_vec from, sl_vec to) {
    double cosine = sl_vec_dot(from, to);
    if (cosine > -0.999) {
        double share = -sl_vec_dot(to, axes[0]) / (1 + cosine);
        axes[0] = sl_vec_unit(sl_vec_step(axes[0], sl_vec_add(from, to), share));
    }
    axes[1] = sl_vec_cross(to, axes[0]);
}

/* The shift with the least sum of squared distances, which is that with the greatest correlation.
 * A parabola through the best three finds it between the samples. */
SL_DISPATCHED static double best_phase(sl_outline before, sl_outline outline) {
    double x[2 * SAMPLES];
    double y[2 * SAMPLES];
    double scores[SAMPLES] = {0};
    for (int k = 0; k < 2 * SAMPLES; k++) {
        x[k] = outline.x[k];
        y[k] = outline.y[k];
    }
    for (int k = 0; k < SAMPLES; k++) {
        for (int shift = 0; shift < SAMPLES; shift++) {
            scores[shift] += before.x[k] * x[k + shift] + before.y[k] * y[k + shift];
        }
    }
    int best = 0;
    for (int shift = 1; shift < SAMPLES; shift++) {
        best = scores[shift] > scores[best] ? shift : best;
    }
    double left = scores[(best + SAMPLES - 1) % SAMPLES];
    double right = scores[(best + 1) % SAMPLES];
    double bend = 2 * scores[best] - left - right;
    return (best + (bend > 0 ? (right - left) / (2 * bend) : 0)) / SAMPLES;
}

static sl_code match(sl_row *row, sl_outline outline, sl_outline before, int warp,
                     sl_arena *arena) {
    before = sl_outline_trace(&before, SAMPLES, arena);
    outline = sl_outline_trace(&outline, SAMPLES, arena);
    if (!before.x || !outline.x) {
        return SL_ERROR_MEMORY;
    }
    sl_row_shift(row, -best_phase(before, outline));
    if (!warp || !sl_outline_normalise(&before) || !sl_outline_normalise(&outline)) {
        return SL_OK;
    }
    outline = sl_outline_trace(&outline, SAMPLES, arena);
    SL_TRY(outline.x ? sl_row_warp(row, &outline, &before, warp, arena) : SL_ERROR_MEMORY);
    sl_row_pin_tips(row, &outline, &before);
    return SL_OK;
}

sl_code sl_rows_match(sl_row *rows, int count, const int *warps, sl_arena *arena) {
    sl_outline outline = {.row = rows, .unit = 1};
    sl_vec_frame(rows[0].forward, outline.axes);
    for (int r = 1; r < count; r++) {
        sl_outline before = outline;
        outline.row = &rows[r];
        transport(outline.axes, rows[r - 1].forward, rows[r].forward);
        sl_arena_mark mark = sl_arena_here(arena);
        SL_TRY(match(&rows[r], outline, before, warps[r - 1], arena));
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}
