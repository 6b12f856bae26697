#include "loft/match.h"

enum {
    SAMPLES = 64
};

typedef struct {
    double x[2 * SAMPLES], y[2 * SAMPLES];
} outline;

static void transport(sl_vec from, sl_vec to, sl_vec axes[2]) {
    double cosine = sl_vec_dot(from, to);
    if (cosine > -0.999) {
        sl_vec turned =
            sl_vec_step(axes[0], sl_vec_add(from, to), -sl_vec_dot(to, axes[0]) / (1 + cosine));
        axes[0] = sl_vec_unit(turned);
    }
    axes[1] = sl_vec_cross(to, axes[0]);
}

static void trace(const sl_row *row, const sl_vec axes[2], outline *shape) {
    sl_vec samples[SAMPLES];
    sl_row_sample(row, SAMPLES, samples);
    for (int k = 0; k < SAMPLES; k++) {
        sl_vec point = sl_vec_sub(samples[k], row->centre);
        shape->x[k] = shape->x[k + SAMPLES] = sl_vec_dot(point, axes[0]);
        shape->y[k] = shape->y[k + SAMPLES] = sl_vec_dot(point, axes[1]);
    }
}

static double best_phase(const outline *before, const outline *shape) {
    double scores[SAMPLES] = {0};
    for (int k = 0; k < SAMPLES; k++) {
        for (int shift = 0; shift < SAMPLES; shift++) {
            scores[shift] +=
                before->x[k] * shape->x[k + shift] + before->y[k] * shape->y[k + shift];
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

sl_code sl_rows_match(sl_row *rows, int count, int warp, sl_arena *arena) {
    (void)warp;
    (void)arena;
    sl_vec axes[2];
    sl_vec_frame(rows[0].forward, axes);
    outline before, shape;
    for (int r = 1; r < count; r++) {
        trace(&rows[r - 1], axes, &before);
        transport(rows[r - 1].forward, rows[r].forward, axes);
        trace(&rows[r], axes, &shape);
        sl_row_shift(&rows[r], -best_phase(&before, &shape));
    }
    return SL_OK;
}
