#include "loft/match/trace.h"

#include <float.h>

#include "base/dispatch.h"
#include "kernels/bspline.h"

bool sl_flat_row_make(const sl_row *row, const sl_vec axes[2], sl_arena *arena, sl_flat_row *flat) {
    int count = row->count;
    *flat = (sl_flat_row){row, count, SL_NEW(arena, sl_xy, count + 1),
                          SL_NEW(arena, double, count + 1)};
    if (!flat->points || !flat->places) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        sl_vec offset = sl_vec_sub(row->points[i], row->centre);
        flat->points[i] = (sl_xy){sl_vec_dot(offset, axes[0]), sl_vec_dot(offset, axes[1])};
    }
    sl_parameters(row->points, count, true, 1, flat->places);
    flat->points[count] = flat->points[0];
    flat->places[count] = 1;
    return true;
}

static bool allocate(sl_trace *trace, int count, sl_arena *arena) {
    size_t padded = (size_t)count + 2 * SL_TRACE_MARGIN;
    float *values = SL_NEW(arena, float, 4 * padded);
    if (!values) {
        return false;
    }
    values += SL_TRACE_MARGIN;
    *trace = (sl_trace){count, values, values + padded, values + 2 * padded, values + 3 * padded};
    return true;
}

static void wrap(float *values, int count) {
    for (int k = 0; k < SL_TRACE_MARGIN; k++) {
        values[count + k] = values[k];
        values[-1 - k] = values[count - 1 - k]; /* which for a short trace has just been set */
    }
}

SL_DISPATCHED static void find_tangents(const float *restrict x, const float *restrict y, int count,
                                        float *restrict tx, float *restrict ty) {
    for (int k = 0; k < count; k++) {
        float dx = x[k + 1] - x[k - 1];
        float dy = y[k + 1] - y[k - 1];
        float scale = 1 / sqrtf(dx * dx + dy * dy + FLT_MIN);
        tx[k] = dx * scale;
        ty[k] = dy * scale;
    }
}

static void finish(const sl_trace *trace) {
    wrap(trace->x, trace->count);
    wrap(trace->y, trace->count);
    find_tangents(trace->x, trace->y, trace->count, trace->tx, trace->ty);
    wrap(trace->tx, trace->count);
    wrap(trace->ty, trace->count);
}

/* The edge on which a place in [0, 1] lies, found from an earlier one. */
static int edge_from(const sl_flat_row *flat, int edge, double place) {
    if (place < flat->places[edge]) {
        return sl_bisect(flat->places, flat->count, place);
    }
    while (edge + 1 < flat->count && flat->places[edge + 1] <= place) {
        edge++;
    }
    return edge;
}

static double share_of(const sl_flat_row *flat, int edge, double place) {
    return (place - flat->places[edge]) / (flat->places[edge + 1] - flat->places[edge]);
}

bool sl_trace_make(const sl_flat_row *flat, sl_pose pose, double start, int count, sl_arena *arena,
                   sl_trace *trace) {
    if (!allocate(trace, count, arena)) {
        return false;
    }
    start -= floor(start);
    double step = 1.0 / count;
    for (int k = 0, edge = 0; k < count; k++) {
        double place = sl_wrap(start + k * step);
        edge = edge_from(flat, edge, place);
        double share = share_of(flat, edge, place);
        sl_xy from = flat->points[edge];
        sl_xy along = sl_xy_sub(flat->points[edge + 1], from);
        sl_xy point =
            sl_pose_apply(pose, (sl_xy){from.x + share * along.x, from.y + share * along.y});
        trace->x[k] = (float)point.x;
        trace->y[k] = (float)point.y;
    }
    finish(trace);
    return true;
}

bool sl_trace_halve(const sl_trace *trace, sl_arena *arena, sl_trace *half) {
    if (!allocate(half, trace->count / 2, arena)) {
        return false;
    }
    for (int k = 0; k < half->count; k++) {
        half->x[k] = (trace->x[2 * k - 1] + 2 * trace->x[2 * k] + trace->x[2 * k + 1]) / 4;
        half->y[k] = (trace->y[2 * k - 1] + 2 * trace->y[2 * k] + trace->y[2 * k + 1]) / 4;
    }
    finish(half);
    return true;
}

sl_xy sl_flat_row_point(const sl_flat_row *flat, double t) {
    const sl_row *row = flat->row;
    int i = sl_row_edge_at(row, t);
    double share = sl_wrap(t - row->t[i]) / sl_row_step(row, i);
    sl_xy along = sl_xy_sub(flat->points[i + 1], flat->points[i]);
    return (sl_xy){flat->points[i].x + share * along.x, flat->points[i].y + share * along.y};
}

double sl_flat_row_parameter(const sl_flat_row *flat, double place, int *cursor) {
    double laps = sl_laps(place);
    int edge = *cursor = edge_from(flat, *cursor, place - laps);
    return laps + flat->row->t[edge] +
           share_of(flat, edge, place - laps) * sl_row_step(flat->row, edge);
}
