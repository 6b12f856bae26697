/* A closed row as it is compared with its neighbour: flat, and sampled at even steps of length. */
#ifndef SL_KERNELS_TRACE_H
#define SL_KERNELS_TRACE_H

#include "kernels/octet.h"

/* A polygon in a plane. A place on it is a share of its length from its first point, and goes on
 * periodically. Both arrays have the first point again at `count`. */
typedef struct {
    SL_GLOBAL const double *points; /* [count + 1, 2] */
    SL_GLOBAL const double *places; /* [count + 1], from 0 to 1 */
    int count;
} sl_lap;

/* Takes p to (cosine + i sine) p + (x + i y), as complex numbers. The factor may also scale. */
typedef struct {
    double cosine, sine, x, y;
} sl_pose;

#define SL_TRACE_MARGIN 8

/* Samples with their unit tangents. There are at least SL_TRACE_MARGIN, and indices are valid so
 * far beyond each end, where they wrap. */
typedef struct {
    int count;
    SL_GLOBAL float *x, *y, *tx, *ty;
} sl_trace;

/* Scratch that is handed out in order. A copy of it gives back what was taken from the copy. */
typedef struct {
    SL_GLOBAL char *next;
} sl_room;

/* With space for a last octet to run over. */
SL_INLINE sl_offset sl_room_bytes(sl_offset bytes) {
    return (bytes + 63) / 32 * 32;
}

SL_INLINE SL_GLOBAL void *sl_room_take(sl_room *room, sl_offset bytes) {
    SL_GLOBAL char *taken = room->next;
    room->next += sl_room_bytes(bytes);
    return taken;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is one */
#define SL_ROOM_FOR(type, count) sl_room_bytes((sl_offset)sizeof(type) * (count))
#define SL_TAKE(room, type, count)                                                                 \
    ((SL_GLOBAL type *)sl_room_take(room, (sl_offset)sizeof(type) * (count)))
/* NOLINTEND(bugprone-macro-parentheses) */

SL_INLINE sl_pose sl_pose_scaling(double factor) {
    sl_pose pose = {factor, 0, 0, 0};
    return pose;
}

SL_INLINE double sl_pose_scale(sl_pose pose) {
    return sqrt(pose.cosine * pose.cosine + pose.sine * pose.sine);
}

/* floor(), for a place within a few laps of 0. */
SL_INLINE double sl_laps(double place) {
    double whole = (int)place;
    return whole > place ? whole - 1 : whole;
}

/* Sets edges[0..count] to an edge that holds the place (k + lead) / count, for `lead` in [0, 1].
 * Each edge marks the first place past its start, so nothing depends on a branch. */
SL_INLINE void sl_lap_locate(sl_lap lap, double lead, int count, SL_GLOBAL int *edges) {
    for (int k = 0; k <= count; k++) {
        edges[k] = 0;
    }
    for (int edge = 1; edge < lap.count; edge++) {
        edges[(int)(lap.places[edge] * count + (1 - lead))] = edge;
    }
    for (int k = 0, last = 0; k <= count; k++) {
        last = edges[k] > last ? edges[k] : last;
        edges[k] = last;
    }
}

/* What sl_trace_open() takes, and what sl_trace_make() needs. */
SL_INLINE sl_offset sl_trace_bytes(int count) {
    return SL_ROOM_FOR(float, 4 * (count + 2 * SL_TRACE_MARGIN));
}

SL_INLINE sl_offset sl_trace_make_bytes(int count) {
    return sl_trace_bytes(count) + SL_ROOM_FOR(int, count + 1);
}

SL_INLINE sl_trace sl_trace_open(int count, sl_room *room) {
    int padded = count + 2 * SL_TRACE_MARGIN;
    SL_GLOBAL float *x = SL_TAKE(room, float, 4 * padded) + SL_TRACE_MARGIN;
    sl_trace trace = {count, x, x + padded, x + 2 * padded, x + 3 * padded};
    return trace;
}

SL_INLINE void sl_trace_wrap(SL_GLOBAL float *values, int count) {
    SL_OCTET_STORE(SL_OCTET_LOAD(values), values + count);
    SL_OCTET_STORE(SL_OCTET_LOAD(values + count - SL_TRACE_MARGIN), values - SL_TRACE_MARGIN);
}

/* From the value before to the one after, at eight samples. */
SL_INLINE sl_octet sl_trace_change(SL_GLOBAL const float *values) {
    return SL_OCTET_LOAD(values + 1) - SL_OCTET_LOAD(values - 1);
}

/* Sets the margins and the tangents. */
SL_INLINE void sl_trace_finish(sl_trace trace) {
    sl_trace_wrap(trace.x, trace.count);
    sl_trace_wrap(trace.y, trace.count);
    for (int k = 0; k < trace.count; k += 8) {
        sl_octet dx = sl_trace_change(trace.x + k);
        sl_octet dy = sl_trace_change(trace.y + k);
        sl_octet scale = sl_octet_inverse(sl_octet_sqrt(dx * dx + dy * dy + FLT_MIN));
        SL_OCTET_STORE(dx * scale, trace.tx + k);
        SL_OCTET_STORE(dy * scale, trace.ty + k);
    }
    sl_trace_wrap(trace.tx, trace.count);
    sl_trace_wrap(trace.ty, trace.count);
}

/* Sample k is at the place start + k / count. */
SL_ROUTINE sl_trace sl_trace_make(sl_lap lap, sl_pose pose, double start, int count,
                                  sl_room *room) {
    sl_trace trace = sl_trace_open(count, room);
    sl_room spare = *room;
    SL_GLOBAL int *edges = SL_TAKE(&spare, int, count + 1);
    start = (start - sl_laps(start)) * count;
    int first = (int)start < count ? (int)start : count - 1;
    double lead = start - first;
    double step = 1.0 / count;
    sl_lap_locate(lap, lead, count, edges);
    for (int k = 0; k < count; k++) {
        int at = k + first < count ? k + first : k + first - count;
        SL_GLOBAL const double *places = lap.places + edges[at];
        SL_GLOBAL const double *ends = lap.points + 2 * edges[at];
        double share = ((at + lead) * step - places[0]) / (places[1] - places[0]);
        double x = ends[0] + share * (ends[2] - ends[0]);
        double y = ends[1] + share * (ends[3] - ends[1]);
        trace.x[k] = (float)(pose.cosine * x - pose.sine * y + pose.x);
        trace.y[k] = (float)(pose.sine * x + pose.cosine * y + pose.y);
    }
    sl_trace_finish(trace);
    return trace;
}

/* Every second sample, smoothed. */
SL_ROUTINE sl_trace sl_trace_halve(sl_trace trace, sl_room *room) {
    sl_trace halved = sl_trace_open(trace.count / 2, room);
    for (int axis = 0; axis < 2; axis++) {
        SL_GLOBAL const float *from = axis ? trace.y : trace.x;
        SL_GLOBAL float *to = axis ? halved.y : halved.x;
        for (int k = 0; k < halved.count; k++) {
            to[k] = (from[2 * k - 1] + 2 * from[2 * k] + from[2 * k + 1]) * 0.25F;
        }
    }
    sl_trace_finish(halved);
    return halved;
}

/* Eight samples side by side. */
typedef struct {
    sl_octet x, y, tx, ty;
} sl_trace_octets;

SL_INLINE sl_trace_octets sl_trace_from(sl_trace trace, int k) {
    sl_trace_octets samples = {SL_OCTET_LOAD(trace.x + k), SL_OCTET_LOAD(trace.y + k),
                               SL_OCTET_LOAD(trace.tx + k), SL_OCTET_LOAD(trace.ty + k)};
    return samples;
}

SL_INLINE void sl_trace_set(sl_trace trace, int k, sl_trace_octets samples) {
    SL_OCTET_STORE(samples.x, trace.x + k);
    SL_OCTET_STORE(samples.y, trace.y + k);
    SL_OCTET_STORE(samples.tx, trace.tx + k);
    SL_OCTET_STORE(samples.ty, trace.ty + k);
}

/* How far sample j of `b` lies ahead of sample i of `a`, along that one's tangent. */
SL_INLINE double sl_trace_ahead(sl_trace a, int i, sl_trace b, int j) {
    return (b.x[j] - a.x[i]) * a.tx[i] + (b.y[j] - a.y[i]) * a.ty[i];
}

#endif
