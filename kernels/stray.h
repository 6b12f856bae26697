/* How well a curve follows its row: at the points, and between them. A task is one row, and each
 * work-item takes four edges at a time.
 *
 * Between two points a curve of least energy is close to one cubic, so two samples estimate how far
 * it leaves the edge. Edges that come near the limit, and the worst one, are searched closely. */
#ifndef SL_KERNELS_STRAY_H
#define SL_KERNELS_STRAY_H

#include "kernels/edges.h"

typedef struct {
    sl_space space;
    sl_row_data row;
    sl_offset curve;
    sl_offset strays;  /* out: float [count], from each edge; negated at a wiggle */
    sl_offset verdict; /* out: sl_row_verdict */
    double limit;      /* on stray; infinite for none */
} sl_stray_task;

/* Of an edge's length. A curve that lags or leads by SL_OVERRUN may run past an end of the edge,
 * away from both samples. */
#define SL_LEAST_WIGGLE 0.1
#define SL_OVERRUN 0.07
#define SL_EARLY 0.3 /* the first sample */

typedef struct {
    double residual, stray; /* NaN if the curve is not finite */
    int wiggles, unused;
} sl_row_verdict;

/* What a work-item has seen so far, with lengths squared. */
typedef struct {
    sl_quad residuals;
    sl_quad poison; /* becomes NaN if anything is not finite */
    double stray;
    int farthest; /* the edge of that stray */
    int wiggles;
} sl_stray_tally;

/* Squared lengths for four edges. */
typedef struct {
    sl_quad distance; /* of the curve from the edge, as two samples show it */
    sl_quad doubt;    /* what that may be at most, if the curve overruns; else 0 */
    sl_quad gap;      /* between the curve and the edge at one parameter */
} sl_estimate;

/* From the gaps at SL_EARLY of the way along, and as far from the end. */
SL_INLINE sl_estimate sl_edges_estimate(const sl_edges *edges, sl_edge_gaps early,
                                        sl_edge_gaps late) {
    sl_estimate estimate;
    estimate.distance = sl_quad_max(early.distance, late.distance);
    estimate.gap = sl_quad_max(early.square, late.square);
    estimate.doubt = sl_quad_if(sl_quad_max(-early.slide, late.slide) > SL_OVERRUN * edges->square,
                                estimate.gap);
    return estimate;
}

/* The largest squared distance: 16 samples, then 8 about the best of them. */
SL_INLINE double sl_edge_search(sl_team team, const sl_stray_task *task, int degree, int i) {
    sl_edges edge = sl_edges_gather(team, task->row, i, i);
    double worst = 0;
    double best = 0.5;
    double centre = 0.5;
    SL_ROLLED
    for (int k = 0; k < 24; k += 4) {
        centre = k == 16 ? best : centre;
        sl_quad steps = SL_QUAD(0.0, 1.0, 2.0, 3.0) + (double)k;
        sl_quad shares = k < 16 ? steps / 16.0 : centre + (steps - 19.5) / 64.0;
        shares = sl_quad_max(shares, SL_QUAD_ZERO);
        sl_edge_gaps gaps = sl_edges_gaps(team, task->space, degree, task->curve, &edge, shares);
        for (int part = 0; part < 4; part++) {
            best = sl_quad_part(gaps.distance, part) > worst ? sl_quad_part(shares, part) : best;
            worst = sl_larger(sl_quad_part(gaps.distance, part), worst);
        }
    }
    return worst;
}

/* Looks closer at those of the four edges from `first` that are the worst so far, near the limit or
 * wavy. */
SL_INLINE void sl_edges_inspect(sl_team team, const sl_stray_task *task, int degree, int first,
                                sl_estimate estimate, sl_stray_tally *tally) {
    int end = first + 4 < task->row.count ? first + 4 : task->row.count;
    SL_ROLLED
    for (int i = first; i < end; i++) {
        int part = i - first;
        double distance = sl_quad_part(estimate.distance, part);
        double doubt = sl_quad_part(estimate.doubt, part);
        bool near_limit = 2 * sl_larger(doubt, distance) > task->limit * task->limit;
        double closer = distance;
        if (near_limit || doubt > tally->stray) {
            closer = sl_edge_search(team, task, degree, i);
        }
        tally->farthest = closer >= tally->stray ? i : tally->farthest;
        tally->stray = sl_larger(closer, tally->stray);
        /* The worst so far depends on the size of the team, and what steers the fit must not. */
        distance = near_limit ? closer : distance;
        bool wiggles =
            sl_edge_wiggles(team, task->row, i, SL_LEAST_WIGGLE, sl_quad_part(estimate.gap, part));
        tally->wiggles += wiggles;
        SL_AT(float, team, task->strays)[i] = (float)(wiggles ? -sqrt(distance) : sqrt(distance));
    }
}

SL_INLINE void sl_store_roots(sl_quad squares, SL_GLOBAL float *lengths, int count) {
    sl_quad roots = sl_quad_sqrt(squares);
    SL_UNROLL
    for (int part = 0; part < 4; part++) {
        if (part < count) {
            lengths[part] = (float)sl_quad_part(roots, part);
        }
    }
}

/* Checks the four points from `first`, and their edges. */
SL_INLINE void sl_edges_check(sl_team team, const sl_stray_task *task, int degree, int first,
                              sl_stray_tally *tally) {
    int count = task->row.count;
    sl_edges edges = sl_edges_at(team, task->row, first);
    sl_edge_gaps gaps[3];
    SL_ROLLED
    for (int k = 0; k < 3; k++) {
        double share = k == 0 ? 0 : k == 1 ? SL_EARLY : 1 - SL_EARLY;
        gaps[k] = sl_edges_gaps(team, task->space, degree, task->curve, &edges, SL_QUAD_ALL(share));
    }
    sl_quad misses = gaps[0].square;
    tally->residuals = sl_quad_max(misses, tally->residuals);
    tally->poison += 0.0 * misses;
    sl_estimate estimate = sl_edges_estimate(&edges, gaps[1], gaps[2]);
    tally->poison += 0.0 * estimate.distance;
    double notable = sl_smaller(tally->stray, task->limit * task->limit / 2);
    sl_quad excess = sl_quad_max(sl_quad_max(estimate.distance, estimate.doubt) - notable,
                                 estimate.gap - SL_LEAST_WIGGLE * SL_LEAST_WIGGLE * edges.square);
    if (sl_quad_largest(excess) >= 0) {
        sl_edges_inspect(team, task, degree, first, estimate, tally);
    } else {
        sl_store_roots(estimate.distance, SL_AT(float, team, task->strays) + first, count - first);
    }
}

SL_INLINE void sl_kernel_stray(sl_team team, int degree) {
    sl_stray_task task = *SL_TASK(const sl_stray_task, team);
    sl_stray_tally tally = {SL_QUAD_ZERO, SL_QUAD_ZERO, 0, -1, 0};
    SL_TEAM_FOR (group, team, (task.row.count + 3) / 4) {
        sl_edges_check(team, &task, degree, 4 * group, &tally);
    }
    /* One member searches, so that the result does not depend on the size of the team. */
    double stray = tally.stray;
    double worst = sl_team_worst(team, stray);
    if (sl_team_worst(team, stray == worst ? tally.farthest : -1) == tally.farthest &&
        tally.farthest >= 0) {
        stray = sl_larger(sl_edge_search(team, &task, degree, tally.farthest), stray);
    }
    double poison = sl_quad_sum(tally.poison);
    sl_row_verdict verdict;
    verdict.residual = sqrt(sl_team_worst(team, sl_quad_largest(tally.residuals) + poison));
    verdict.stray = sqrt(sl_team_worst(team, stray + poison));
    verdict.wiggles = (int)sl_team_sum(team, tally.wiggles);
    verdict.unused = 0;
    if (team.member == 0) {
        *SL_AT(sl_row_verdict, team, task.verdict) = verdict;
    }
}

#endif
