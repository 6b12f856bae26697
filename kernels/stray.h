/* How well a curve follows its row: at the points, and between them. A task is one row.
 *
 * Between two points a curve of least energy is close to one cubic, so two samples estimate how far
 * it leaves the edge. Edges that come near the limit, and the worst one, are searched closely. */
#ifndef SL_KERNELS_STRAY_H
#define SL_KERNELS_STRAY_H

#include "kernels/space.h"

typedef struct {
    sl_space space;
    sl_row_data row;
    sl_offset curve;
    sl_offset strays;  /* out: float [count], from each edge; negated where the curve wiggles */
    sl_offset misses;  /* out, unless 0: float [count], of each point */
    sl_offset verdict; /* out: sl_row_verdict */
    sl_offset samples; /* out: [3, SL_SAMPLES], the curve at even steps of v */
    double limit;      /* on stray; infinite for none */
} sl_stray_task;

#define SL_SAMPLES 64

typedef struct {
    double residual, stray; /* NaN if the curve is not finite */
    int wiggles, unused;
} sl_row_verdict;

typedef struct {
    double t, step;
    double start[3], along[3];
    double square; /* of its length */
} sl_edge;

SL_INLINE double sl_dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

SL_INLINE sl_edge sl_edge_at(sl_team team, sl_row_data row, int i) {
    SL_GLOBAL const double *t = SL_AT(const double, team, row.parameters);
    SL_GLOBAL const double *points = SL_AT(const double, team, row.points);
    int next = i + 1 < row.count ? i + 1 : row.closed ? 0 : i;
    sl_edge edge;
    edge.t = t[i];
    edge.step = t[next] - t[i] + (next == 0 && row.closed ? 1 : 0);
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        edge.start[c] = points[3 * i + c];
        edge.along[c] = points[3 * next + c] - edge.start[c];
    }
    edge.square = sl_dot(edge.along, edge.along);
    return edge;
}

SL_INLINE void sl_curve_point(sl_team team, const sl_stray_task *task, int degree, double t,
                              double *point) {
    double values[SL_MAX_ORDER];
    int span = sl_space_basis(team, task->space, degree, t, values);
    SL_GLOBAL const double *curve = SL_AT(const double, team, task->curve) + span;
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        point[c] = sl_combine(values, degree, curve + c * task->space.stride);
    }
}

/* From the point at `share` of the edge to the curve's point of the same parameter. */
SL_INLINE void sl_edge_gap(sl_team team, const sl_stray_task *task, int degree, const sl_edge *edge,
                           double share, double *gap) {
    double t = edge->t + share * edge->step;
    sl_curve_point(team, task, degree, t > 1 ? t - 1 : t, gap);
    SL_UNROLL
    for (int c = 0; c < 3; c++) {
        gap[c] -= edge->start[c] + share * edge->along[c];
    }
}

/* The squared distance to the edge from its point at `share`, moved by `gap`. */
SL_INLINE double sl_edge_distance(const sl_edge *edge, double inverse, double share,
                                  const double *gap) {
    double along = sl_dot(gap, edge->along);
    double slide = along * inverse;
    slide = slide > 1 - share ? 1 - share : slide;
    slide = slide < -share ? -share : slide;
    return sl_dot(gap, gap) - slide * (2 * along - slide * edge->square);
}

SL_INLINE double sl_edge_inverse(const sl_edge *edge) {
    return edge->square > 0 ? 1 / edge->square : 0;
}

/* The largest squared distance: 15 samples, then 8 about the best of them. */
SL_INLINE double sl_edge_search(sl_team team, const sl_stray_task *task, int degree, int i) {
    sl_edge edge = sl_edge_at(team, task->row, i);
    double worst = 0;
    double best = 0.5;
    double centre = 0.5;
    for (int k = 1; k < 24; k++) {
        centre = k == 16 ? best : centre;
        double share = k < 16 ? k / 16.0 : centre + (k - 19.5) / 64;
        double gap[3];
        sl_edge_gap(team, task, degree, &edge, share, gap);
        double distance = sl_edge_distance(&edge, sl_edge_inverse(&edge), share, gap);
        best = distance > worst ? share : best;
        worst = sl_worse(worst, distance);
    }
    return worst;
}

/* Whether a squared gap is more than the polygon's own corners near edge i explain. That is how a
 * poorly conditioned system shows: it magnifies the data's roughness into waves. */
SL_INLINE bool sl_edge_wiggles(sl_team team, sl_row_data row, int i, const sl_edge *edge,
                               double gap) {
    for (int k = 0; k < 6; k++) {
        int other = i + (k % 2 ? 1 : -1) * (k / 2 + 1);
        other = row.closed ? (other + 3 * row.count) % row.count : other;
        if (other < 0 || other >= row.count - !row.closed) {
            continue;
        }
        sl_edge near = sl_edge_at(team, row, other);
        double turn[3];
        for (int c = 0; c < 3; c++) {
            turn[c] = near.along[c] * edge->step - edge->along[c] * near.step;
        }
        if (gap * near.step * near.step * (k < 2 ? 4 : k < 4 ? 16 : 64) <= sl_dot(turn, turn)) {
            return false;
        }
    }
    return true;
}

SL_INLINE void sl_kernel_stray(sl_team team, int degree) {
    sl_stray_task task = *SL_TASK(const sl_stray_task, team);
    double residual = 0;
    double stray = 0;
    double wiggles = 0;
    int farthest = -1;
    SL_TEAM_FOR (i, team, task.row.count) {
        sl_edge edge = sl_edge_at(team, task.row, i);
        double miss[3];
        double first[3];
        double second[3];
        sl_edge_gap(team, &task, degree, &edge, 0, miss);
        sl_edge_gap(team, &task, degree, &edge, 0.3, first);
        sl_edge_gap(team, &task, degree, &edge, 0.7, second);
        residual = sl_worse(residual, sl_dot(miss, miss));
        if (task.misses) {
            SL_AT(float, team, task.misses)[i] = (float)sqrt(sl_dot(miss, miss));
        }
        double inverse = sl_edge_inverse(&edge);
        double distance = sl_worse(sl_edge_distance(&edge, inverse, 0.3, first),
                                   sl_edge_distance(&edge, inverse, 0.7, second));
        if (distance > task.limit * task.limit / 4) {
            distance = sl_edge_search(team, &task, degree, i);
        }
        farthest = distance > stray ? i : farthest;
        stray = sl_worse(stray, distance);
        double gap = sl_worse(sl_dot(first, first), sl_dot(second, second));
        bool wiggle = !task.misses && gap > edge.square / 100 && edge.square > 0 &&
                      sl_edge_wiggles(team, task.row, i, &edge, gap);
        wiggles += wiggle;
        SL_AT(float, team, task.strays)[i] = (float)(wiggle ? -1 : 1) * (float)sqrt(fabs(distance));
    }
    if (farthest >= 0) {
        stray = sl_worse(stray, sl_edge_search(team, &task, degree, farthest));
    }
    SL_TEAM_FOR (k, team, SL_SAMPLES) {
        double point[3];
        sl_curve_point(team, &task, degree, (double)k / (SL_SAMPLES - !task.row.closed), point);
        for (int c = 0; c < 3; c++) {
            SL_AT(double, team, task.samples)[c * SL_SAMPLES + k] = point[c];
        }
    }
    residual = sl_team_worst(team, residual);
    stray = sl_team_worst(team, stray);
    wiggles = sl_team_sum(team, wiggles);
    if (team.member == 0) {
        sl_row_verdict verdict = {sqrt(residual), sqrt(stray), (int)wiggles, 0};
        *SL_AT(sl_row_verdict, team, task.verdict) = verdict;
    }
}

#endif
