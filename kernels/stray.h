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
    sl_offset strays;  /* out, unless 0: float [count], from each edge; negated at a wiggle */
    sl_offset misses;  /* out, unless 0: float [count], of each point */
    sl_offset verdict; /* out: sl_row_verdict */
    sl_offset samples; /* out: [3, SL_SAMPLES], the curve at even steps of v */
    double limit;      /* on stray; infinite for none */
} sl_stray_task;

#define SL_SAMPLES 64
#define SL_LEAST_WIGGLE 0.1 /* of an edge's length */

typedef struct {
    double residual, stray; /* NaN if the curve is not finite */
    int wiggles, unused;
} sl_row_verdict;

typedef struct {
    double t, step;
    sl_quad start, along;
} sl_edge;

SL_INLINE sl_edge sl_edge_at(sl_team team, sl_row_data row, int i) {
    SL_GLOBAL const double *t = SL_AT(const double, team, row.parameters);
    int next = i + 1 < row.count ? i + 1 : row.closed ? 0 : i;
    sl_edge edge;
    edge.t = t[i];
    edge.step = t[next] - t[i] + (next == 0 && row.closed ? 1 : 0);
    edge.start = sl_row_point(team, row, i);
    edge.along = sl_row_point(team, row, next) - edge.start;
    return edge;
}

/* From the point at `share` of the edge to the curve's point of the same parameter. */
SL_INLINE sl_quad sl_edge_gap(sl_team team, const sl_stray_task *task, int degree,
                              const sl_edge *edge, double share) {
    double t = edge->t + share * edge->step;
    return sl_curve_point(team, task->space, degree, task->curve, t > 1 ? t - 1 : t) -
           (edge->start + share * edge->along);
}

/* The squared distance to an edge from its point at `share`, moved by a gap. The arguments are the
 * dot products of the gap and the edge. */
SL_INLINE double sl_edge_distance(double share, double gap_gap, double gap_edge, double edge_edge) {
    double slide = gap_edge / (edge_edge + DBL_MIN);
    slide = slide < 1 - share ? slide : 1 - share;
    slide = slide > -share ? slide : -share;
    return fabs(gap_gap - slide * (2 * gap_edge - slide * edge_edge));
}

/* The largest squared distance: 15 samples, then 8 about the best of them. */
SL_INLINE double sl_edge_search(sl_team team, const sl_stray_task *task, int degree, int i) {
    sl_edge edge = sl_edge_at(team, task->row, i);
    double square = sl_quad_sum(edge.along * edge.along);
    double worst = 0;
    double best = 0.5;
    double centre = 0.5;
    for (int k = 1; k < 24; k++) {
        centre = k == 16 ? best : centre;
        double share = k < 16 ? k / 16.0 : centre + (k - 19.5) / 64;
        sl_quad gap = sl_edge_gap(team, task, degree, &edge, share);
        double distance =
            sl_edge_distance(share, sl_quad_sum(gap * gap), sl_quad_sum(gap * edge.along), square);
        best = distance > worst ? share : best;
        worst = distance > worst ? distance : worst;
    }
    return worst;
}

/* Whether a squared gap is more than the polygon's own corners near edge i explain. That is how a
 * poorly conditioned system shows: it magnifies the data's roughness into waves. */
SL_INLINE bool sl_edge_wiggles(sl_team team, sl_row_data row, int i, const sl_edge *edge,
                               double gap) {
    for (int k = 0; k < 6; k++) {
        int other = i + (k % 2 ? 1 : -1) * (k / 2 + 1);
        other += !row.closed ? 0 : other < 0 ? row.count : other >= row.count ? -row.count : 0;
        if (other < 0 || other >= row.count - !row.closed) {
            continue;
        }
        sl_edge near = sl_edge_at(team, row, other);
        sl_quad turn = near.along * edge->step - edge->along * near.step;
        if (gap * near.step * near.step * (4 << (k / 2 * 2)) <= sl_quad_sum(turn * turn)) {
            return false;
        }
    }
    return true;
}

SL_INLINE void sl_row_write_samples(sl_team team, const sl_stray_task *task, int degree) {
    SL_GLOBAL double *samples = SL_AT(double, team, task->samples);
    SL_TEAM_FOR (k, team, SL_SAMPLES) {
        double v = (double)k / (SL_SAMPLES - !task->row.closed);
        sl_quad point = sl_curve_point(team, task->space, degree, task->curve, v);
        samples[k] = SL_PART(point, 0);
        samples[SL_SAMPLES + k] = SL_PART(point, 1);
        samples[2 * SL_SAMPLES + k] = SL_PART(point, 2);
    }
}

SL_INLINE void sl_kernel_stray(sl_team team, int degree) {
    sl_stray_task task = *SL_TASK(const sl_stray_task, team);
    double residual = 0;
    double stray = 0;
    double poison = 0; /* becomes NaN if anything is not finite */
    int wiggles = 0;
    int farthest = -1;
    SL_TEAM_FOR (i, team, task.row.count) {
        sl_edge edge = sl_edge_at(team, task.row, i);
        sl_quad miss = sl_curve_point(team, task.space, degree, task.curve, edge.t) - edge.start;
        if (!task.strays) {
            residual = sl_worse(residual, sl_quad_sum(miss * miss));
            continue;
        }
        sl_quad first = sl_edge_gap(team, &task, degree, &edge, 0.3);
        sl_quad second = sl_edge_gap(team, &task, degree, &edge, 0.7);
        sl_quad squares =
            sl_quad_sums(first * first, second * second, edge.along * edge.along, miss * miss);
        double square = SL_PART(squares, 2);
        double slides[2] = {sl_quad_sum(first * edge.along), sl_quad_sum(second * edge.along)};
        double distance = sl_larger(sl_edge_distance(0.3, SL_PART(squares, 0), slides[0], square),
                                    sl_edge_distance(0.7, SL_PART(squares, 1), slides[1], square));
        /* A curve that lags or leads this much may run past an end, away from both samples. */
        double gap = sl_larger(SL_PART(squares, 0), SL_PART(squares, 1));
        bool overruns = sl_larger(-slides[0], slides[1]) > 0.07 * square;
        if (2 * (overruns ? gap : distance) > task.limit * task.limit ||
            (overruns && gap > stray)) {
            distance = sl_edge_search(team, &task, degree, i);
        }
        poison += 0 * sl_quad_sum(squares);
        residual = sl_larger(SL_PART(squares, 3), residual);
        farthest = distance >= stray ? i : farthest;
        stray = sl_larger(distance, stray);
        float reach = (float)sqrt(distance);
        if (task.misses) {
            SL_AT(float, team, task.misses)[i] = (float)sqrt(SL_PART(squares, 3));
        } else if (gap > SL_LEAST_WIGGLE * SL_LEAST_WIGGLE * square && square > 0 &&
                   sl_edge_wiggles(team, task.row, i, &edge, gap)) {
            wiggles++;
            reach = -reach;
        }
        SL_AT(float, team, task.strays)[i] = reach;
    }
    /* One member searches, so that the result does not depend on the size of the team. */
    double worst = sl_team_worst(team, stray);
    if (sl_team_worst(team, stray == worst ? farthest : -1) == farthest && farthest >= 0) {
        stray = sl_larger(sl_edge_search(team, &task, degree, farthest), stray);
    }
    sl_row_write_samples(team, &task, degree);
    sl_row_verdict verdict;
    verdict.residual = sqrt(sl_team_worst(team, residual + poison));
    verdict.stray = sqrt(sl_team_worst(team, stray + poison));
    verdict.wiggles = (int)sl_team_sum(team, wiggles);
    verdict.unused = 0;
    if (team.member == 0) {
        *SL_AT(sl_row_verdict, team, task.verdict) = verdict;
    }
}

#endif
