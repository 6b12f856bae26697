#include "loft/match.h"

#include "base/dispatch.h"
#include "base/error.h"
#include "loft/tips.h"
#include "loft/warp.h"

enum {
    SAMPLES = 64
};

/* Turns the view by the least rotation that takes one normal to the other, so that a tube which
 * bends does not twist. */
static sl_view transport(sl_view view, sl_vec from, sl_vec to) {
    double cosine = sl_vec_dot(from, to);
    if (cosine > -0.999) {
        double share = -sl_vec_dot(to, view.axes[0]) / (1 + cosine);
        view.axes[0] = sl_vec_unit(sl_vec_step(view.axes[0], sl_vec_add(from, to), share));
    }
    view.axes[1] = sl_vec_cross(to, view.axes[0]);
    return view;
}

/* The perimeter, without the steps of voxels. */
static double perimeter_of(sl_outline outline) {
    double length = 0;
    for (int k = 0; k < outline.count; k++) {
        double x = outline.x[k + 1] - outline.x[k];
        double y = outline.y[k + 1] - outline.y[k];
        length += sqrt(x * x + y * y);
    }
    return length;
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

static sl_code match(const sl_row *before, sl_view view_before, sl_row *row, sl_view view, int warp,
                     sl_arena *arena) {
    sl_outline outline_before = sl_outline_trace(before, view_before, SAMPLES, arena);
    sl_outline outline = sl_outline_trace(row, view, SAMPLES, arena);
    if (!outline_before.x || !outline.x) {
        return SL_ERROR_MEMORY;
    }
    sl_row_shift(row, -best_phase(outline_before, outline));
    view_before.length = perimeter_of(outline_before);
    view.length = perimeter_of(outline);
    if (!warp || !(view_before.length > 0 && view.length > 0)) {
        return SL_OK;
    }
    SL_TRY(sl_row_warp(row, before, view, view_before, warp, arena));
    return sl_row_pin_tips(row, before, view, view_before, arena);
}

sl_code sl_rows_match(sl_row *rows, int count, const int *warps, sl_arena *arena) {
    sl_view view = {.length = 1};
    sl_vec_frame(rows[0].forward, view.axes);
    for (int r = 1; r < count; r++) {
        sl_view view_before = view;
        view = transport(view, rows[r - 1].forward, rows[r].forward);
        sl_arena_mark mark = sl_arena_here(arena);
        SL_TRY(match(&rows[r - 1], view_before, &rows[r], view, warps[r - 1], arena));
        sl_arena_rewind(arena, mark);
    }
    return SL_OK;
}
