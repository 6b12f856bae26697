#include "loft/match/pose.h"

#include <float.h>

#include "base/dispatch.h"

enum {
    SAMPLES = SL_POSE_SAMPLES,
    ANCHOR_REACH = 2 /* samples to each side */
};

#define MOVE_COST 0.15           /* of moving a row, beside that of a misfit as large */
#define MOST_TURN (0.53 * SL_PI) /* a right angle, with room for the sampling */
#define RIGHT_ANGLE_PLAY 0.06

/* The sums of before[k] times the conjugate of row[k + shift], as complex numbers. */
SL_DISPATCHED static void correlate(const sl_trace *before, const sl_trace *row,
                                    float *restrict real, float *restrict imaginary) {
    float x[2 * SAMPLES];
    float y[2 * SAMPLES];
    for (int k = 0; k < SAMPLES; k++) {
        x[k] = x[SAMPLES + k] = row->x[k];
        y[k] = y[SAMPLES + k] = row->y[k];
        real[k] = 0;
    }
    for (int k = 0; k < SAMPLES; k++) {
        for (int shift = 0; shift < SAMPLES; shift++) {
            real[shift] += before->x[k] * x[k + shift] + before->y[k] * y[k + shift];
        }
    }
    for (int k = 0; imaginary && k < SAMPLES; k++) {
        imaginary[k] = 0;
    }
    for (int k = 0; imaginary && k < SAMPLES; k++) {
        for (int shift = 0; shift < SAMPLES; shift++) {
            imaginary[shift] += before->y[k] * x[k + shift] - before->x[k] * y[k + shift];
        }
    }
}

/* A parabola through the best three correlations finds the greatest between the samples. */
double sl_traces_phase(const sl_trace *before, const sl_trace *row) {
    float scores[SAMPLES];
    correlate(before, row, scores, NULL);
    int best = 0;
    for (int shift = 1; shift < SAMPLES; shift++) {
        best = scores[shift] > scores[best] ? shift : best;
    }
    double left = scores[(best + SAMPLES - 1) % SAMPLES];
    double right = scores[(best + 1) % SAMPLES];
    double bend = 2.0 * scores[best] - left - right;
    return (best + (bend > 0 ? (right - left) / (2 * bend) : 0)) / SAMPLES;
}

static double radius_of(const sl_trace *trace) {
    double squares = DBL_MIN;
    for (int k = 0; k < SAMPLES; k++) {
        squares += (double)trace->x[k] * trace->x[k] + (double)trace->y[k] * trace->y[k];
    }
    return sqrt(squares / SAMPLES);
}

static float step_of(const sl_trace *trace) {
    float length = 0;
    for (int k = 0; k < SAMPLES; k++) {
        float dx = trace->x[k + 1] - trace->x[k];
        float dy = trace->y[k + 1] - trace->y[k];
        length += sqrtf(dx * dx + dy * dy);
    }
    return length / SAMPLES;
}

sl_pose sl_pose_alike(const sl_trace *before, const sl_trace *row) {
    return (sl_pose){{radius_of(before) / radius_of(row), 0}, {0, 0}};
}

/* Of turns that fit alike, as those of a square do, the least wins. If a right angle fits both
 * ways, as from a wide duct to a tall one, nothing has turned. */
static double best_turn(const sl_trace *before, const sl_trace *row) {
    float real[SAMPLES];
    float imaginary[SAMPLES];
    correlate(before, row, real, imaginary);
    double best = 0;
    sl_xy turn = {1, 0};
    int found = 0;
    for (int shift = 0; shift < SAMPLES; shift++) {
        sl_xy sum = {real[shift], imaginary[shift]};
        double size = sqrt(sl_xy_dot(sum, sum));
        double score = size + 0.004 * sum.x;
        if (sum.x >= cos(MOST_TURN) * size && score > best) {
            best = score;
            turn = sum;
            found = shift;
        }
    }
    double other_way = imaginary[(found + SAMPLES / 2) % SAMPLES];
    bool undecided = fabs(turn.x) < RIGHT_ANGLE_PLAY * fabs(turn.y) && other_way / turn.y < -0.995;
    return undecided ? 0 : atan2(turn.y, turn.x);
}

/* The squared distance from the edge about sample k of `a` to each sample of `b`, with more for
 * running another way. */
static inline void price(const sl_trace *a, int k, const sl_trace *b, float step,
                         float *restrict costs) {
    for (int j = 0; j < SAMPLES; j++) {
        float dx = b->x[j] - a->x[k];
        float dy = b->y[j] - a->y[k];
        float along = fabsf(dx * a->tx[k] + dy * a->ty[k]) - step / 2;
        along = along > 0 ? along : 0;
        float across = dx * a->ty[k] - dy * a->tx[k];
        float turn = 2 * step * (1 - a->tx[k] * b->tx[j] - a->ty[k] * b->ty[j]);
        costs[j] = along * along + across * across + turn * turn;
    }
}

/* The mean distance of the samples of `b` from `a`. */
SL_DISPATCHED static double distance_from(const sl_trace *a, const sl_trace *b) {
    float step = step_of(a);
    float least[SAMPLES];
    for (int j = 0; j < SAMPLES; j++) {
        least[j] = FLT_MAX;
    }
    for (int k = 0; k < SAMPLES; k++) {
        float costs[SAMPLES];
        price(a, k, b, step, costs);
        for (int j = 0; j < SAMPLES; j++) {
            least[j] = SL_MIN(costs[j], least[j]);
        }
    }
    double sum = 0;
    for (int j = 0; j < SAMPLES; j++) {
        sum += sqrtf(least[j]);
    }
    return sum / SAMPLES;
}

typedef struct {
    sl_pose pose;
    sl_trace trace;
    double misfit;
} placing;

static bool place(const sl_trace *row, sl_pose pose, sl_arena *arena, placing *placed) {
    size_t padded = SAMPLES + 2 * SL_TRACE_MARGIN;
    float *x = SL_NEW(arena, float, 4 * padded);
    if (!x) {
        return false;
    }
    x += SL_TRACE_MARGIN;
    sl_trace trace = {SAMPLES, x, x + padded, x + 2 * padded, x + 3 * padded};
    double scale = sqrt(sl_xy_dot(pose.turn, pose.turn));
    sl_pose rotation = {{pose.turn.x / scale, pose.turn.y / scale}, {0, 0}};
    for (int k = -SL_TRACE_MARGIN; k < SAMPLES + SL_TRACE_MARGIN; k++) {
        sl_xy point = sl_pose_apply(pose, (sl_xy){row->x[k], row->y[k]});
        sl_xy tangent = sl_pose_apply(rotation, (sl_xy){row->tx[k], row->ty[k]});
        trace.x[k] = (float)point.x;
        trace.y[k] = (float)point.y;
        trace.tx[k] = (float)tangent.x;
        trace.ty[k] = (float)tangent.y;
    }
    *placed = (placing){pose, trace, 0};
    return true;
}

static double misfit(const sl_trace *a, const sl_trace *b) {
    return (distance_from(a, b) + distance_from(b, a)) / 2;
}

static double move_cost(const placing *from, const placing *to) {
    double sum = 0;
    for (int k = 0; k < SAMPLES; k++) {
        float dx = to->trace.x[k] - from->trace.x[k];
        float dy = to->trace.y[k] - from->trace.y[k];
        sum += sqrtf(dx * dx + dy * dy);
    }
    return MOVE_COST * sum / SAMPLES;
}

sl_code sl_pose_choose(const sl_trace *before, const sl_trace *row, sl_xy offset, double coarseness,
                       sl_arena *arena, sl_pose *pose, sl_trace *posed) {
    sl_pose like = sl_pose_alike(before, row);
    double angle = best_turn(before, row);
    sl_pose turning = {{like.turn.x * cos(angle), like.turn.x * sin(angle)}, {0, 0}};
    placing still;
    placing alike;
    placing turned;
    if (!place(row, (sl_pose){{1, 0}, offset}, arena, &still) || !place(row, like, arena, &alike) ||
        !place(row, turning, arena, &turned)) {
        return SL_ERROR_MEMORY;
    }
    still.misfit = misfit(before, &still.trace);
    const placing *best = &still;
    double least = still.misfit;
    double moving = move_cost(&still, &alike);
    /* What is less than a tenth of a step is left to the fine match. */
    double slight = step_of(before) / 10;
    if (least > moving + slight) {
        alike.misfit = misfit(before, &alike.trace);
        best = alike.misfit + moving < least ? &alike : best;
        least = SL_MIN(least, alike.misfit + moving);
    }
    moving += move_cost(&alike, &turned) + coarseness;
    if (least > moving + slight && fabs(angle) > SL_PI / SAMPLES) {
        turned.misfit = misfit(before, &turned.trace);
        if (turned.misfit + moving < least && turned.misfit < 0.6 * best->misfit) {
            best = &turned;
        }
    }
    *pose = best->pose;
    *posed = best->trace;
    return SL_OK;
}

SL_DISPATCHED void sl_traces_anchor(const sl_trace *before, const sl_trace *row, double places[2]) {
    enum {
        WIDTH = SAMPLES + 2 * ANCHOR_REACH
    };
    float step = step_of(before);
    float costs[SAMPLES][WIDTH];
    for (int k = 0; k < SAMPLES; k++) {
        price(before, k, row, step, costs[k]);
        for (int j = SAMPLES; j < WIDTH; j++) {
            costs[k][j] = costs[k][j - SAMPLES];
        }
    }
    float least[SAMPLES];
    int partners[SAMPLES] = {0};
    for (int j = 0; j < SAMPLES; j++) {
        least[j] = FLT_MAX;
    }
    for (int k = 0; k < SAMPLES; k++) {
        float sums[SAMPLES] = {0};
        for (int d = 0; d <= 2 * ANCHOR_REACH; d++) {
            for (int j = 0; j < SAMPLES; j++) {
                sums[j] += costs[(k + d) % SAMPLES][j + d];
            }
        }
        for (int j = 0; j < SAMPLES; j++) {
            partners[j] = sums[j] < least[j] ? k : partners[j];
            least[j] = SL_MIN(sums[j], least[j]);
        }
    }
    int best = 0;
    for (int j = 1; j < SAMPLES; j++) {
        best = least[j] < least[best] ? j : best;
    }
    int j = (best + ANCHOR_REACH) % SAMPLES;
    int k = (partners[best] + ANCHOR_REACH) % SAMPLES;
    float along =
        (row->x[j] - before->x[k]) * before->tx[k] + (row->y[j] - before->y[k]) * before->ty[k];
    places[0] = (k + SL_MIN(SL_MAX((double)along / step, -1), 1)) / SAMPLES;
    places[1] = (double)j / SAMPLES;
}
