/* Where on the row before each point of a closed row belongs, by their shapes alone. Pairs of rows
 * do not depend on each other, so each work-item takes one. */
#ifndef SL_KERNELS_MATCH_H
#define SL_KERNELS_MATCH_H

#include "kernels/path.h"
#include "kernels/pose.h"

#define SL_MATCH_LEAST_SAMPLES 96
#define SL_MATCH_MOST_SAMPLES 8192

/* A step of the fine match is a share of the gap, but within a range of mean edges, and no less
 * than some tolerances. */
#define SL_STEP_GAPS 0.3
#define SL_STEP_EDGES 0.5
#define SL_MOST_STEP_EDGES 2.0
#define SL_STEP_TOLERANCES 1.4

/* A rung that slips by s round a curvature k cuts the bend by s^2 k / 8. That is held under the
 * lesser of these shares of the gap and of the perimeter. */
#define SL_CUT_OF_GAP 0.05
#define SL_CUT_OF_PERIMETER 0.0015
#define SL_LEAST_SLIP 0.5F /* in steps */
#define SL_MOST_SLIP 1.0   /* in gaps */

/* No stretch of a row is left with less than this share of its length's worth of the row before. */
#define SL_LEAST_SHARE 1e-3

/* Each pair of numbers is of the row before, and then of the row. */
typedef struct {
    double perimeters[2];
    double offset[2];  /* of the row's centre, across the tube */
    double gap;        /* and along it */
    double tolerance;  /* under which detail need not be matched; or 0 */
    double coarseness; /* how far the edges of either may lie inside the curve through its points */
    int counts[2];     /* of points */
    int evenly;        /* both have so few that only their starts are matched */
    int unused;
} sl_match_terms;

/* The places on the row before that a point is matched with, and that those a little before and
 * after it are. Its rung may end anywhere from low - slack to high + slack: half of the slip is
 * along each row, which frees both a bay that opens and one that closes. */
typedef struct sl_rung_ends {
    double low, middle, high, slack;
} sl_rung_ends;

/* The step at which the two are compared. `length` is the row's in its pose. */
SL_INLINE double sl_match_step(const sl_match_terms *terms, double length) {
    double edge = sl_smaller(terms->perimeters[0] / terms->counts[0], length / terms->counts[1]);
    double step = sl_larger(SL_STEP_GAPS * terms->gap, SL_STEP_EDGES * edge);
    step = sl_smaller(step, SL_MOST_STEP_EDGES * edge);
    step = sl_larger(step, SL_STEP_TOLERANCES * terms->tolerance);
    length = sl_larger(length, terms->perimeters[0]);
    return sl_larger(sl_smaller(step, length / SL_MATCH_LEAST_SAMPLES),
                     length / SL_MATCH_MOST_SAMPLES);
}

/* The most steps that either row is given. Memory is laid out before the pose is known, so this
 * allows for the row as it lies, and for its being scaled to about the size of the one before. */
SL_INLINE int sl_match_most_steps(const sl_match_terms *terms) {
    double before = terms->perimeters[0];
    double own = terms->perimeters[1];
    double most = sl_larger(sl_larger(before, own) / sl_match_step(terms, own),
                            1.5 * before / sl_match_step(terms, before));
    return (int)sl_smaller(most + 1, SL_MATCH_MOST_SAMPLES);
}

/* More than half of the longest slip on a row of `count` samples. */
SL_INLINE int sl_match_margin(int count) {
    return count / 32 + 2;
}

/* The scratch of sl_match_pair(). */
SL_INLINE sl_offset sl_match_bytes(const sl_match_terms *terms) {
    int count = sl_match_most_steps(terms);
    count += count / 32;
    return (2 + SL_POSE_PLACINGS) * sl_trace_bytes(SL_POSE_SAMPLES) +
           2 * sl_trace_make_bytes(count) + SL_ROOM_FOR(float, count + 1) +
           SL_ROOM_FOR(double, count + 1 + 2 * sl_match_margin(count)) + sl_path_bytes(count);
}

/* Sets slips[trace.count], and up to an octet more, to how far a rung from each sample of the row
 * may slip along the wall, in steps. */
SL_INLINE void sl_match_slips(sl_trace trace, double gap, double step, SL_GLOBAL float *slips) {
    double cut = sl_smaller(SL_CUT_OF_GAP * gap, SL_CUT_OF_PERIMETER * step * trace.count);
    float reach = (float)(8 * cut / step);
    float most = (float)sl_smaller(sl_larger(SL_MOST_SLIP * gap / step, 1), trace.count / 16.0);
    for (int k = 0; k < trace.count; k += 8) {
        sl_octet turn =
            sl_octet_length(sl_trace_change(trace.tx + k), sl_trace_change(trace.ty + k));
        sl_octet slip = sl_octet_sqrt(reach * sl_octet_inverse(0.5F * turn + 1e-9F));
        slip = sl_octet_max(sl_octet_min(slip, sl_octet_all(most)), sl_octet_all(SL_LEAST_SLIP));
        SL_OCTET_STORE(slip, slips + k);
    }
}

/* The samples of the row, from the place `start`, and the places that they belong to. */
typedef struct {
    double start;
    int count;
    SL_GLOBAL double *places; /* they go on for sl_match_margin() beyond each end */
    SL_GLOBAL float *slips;   /* [count + 1] */
    double slack;             /* the share of the row before that half a step is */
} sl_fine_match;

SL_INLINE void sl_fine_match_wrap(const sl_fine_match *match) {
    int count = match->count;
    for (int k = 1; k <= sl_match_margin(count); k++) {
        match->places[-k] = match->places[count - k] - 1;
        match->places[count + k] = match->places[k] + 1;
    }
    match->slips[count] = match->slips[0];
}

SL_INLINE double sl_between_samples(SL_GLOBAL const double *values, double at) {
    int k = (int)at;
    return values[k] + (at - k) * (values[k + 1] - values[k]);
}

SL_INLINE void sl_fine_match_read(const sl_fine_match *match, sl_lap row,
                                  SL_GLOBAL sl_rung_ends *ends) {
    int margin = sl_match_margin(match->count);
    SL_GLOBAL const double *places = match->places - margin;
    for (int i = 0; i < row.count; i++) {
        /* Of -1 : 0 the compiler makes a conversion that Oclgrind gets wrong. */
        double laps = row.places[i] < match->start ? -1.0 : 0.0;
        double at = (row.places[i] - match->start - laps) * match->count;
        double slip = match->slips[(int)(at + 0.5)];
        at += margin;
        sl_rung_ends found = {laps + sl_between_samples(places, at - 0.5 * slip),
                              laps + sl_between_samples(places, at),
                              laps + sl_between_samples(places, at + 0.5 * slip),
                              slip * match->slack};
        ends[i] = found;
    }
}

/* Both laps are about their rows' centres. Sets ends[row.count]. */
SL_ROUTINE void sl_match_pair(const sl_match_terms *terms, sl_lap before, sl_lap row, sl_room room,
                              SL_GLOBAL sl_rung_ends *ends) {
    sl_pose still = sl_pose_scaling(1);
    sl_pose lies = {1, 0, terms->offset[0], terms->offset[1]};
    sl_trace a = sl_trace_make(before, still, 0, SL_POSE_SAMPLES, &room);
    sl_trace b = sl_trace_make(row, still, 0, SL_POSE_SAMPLES, &room);
    sl_placing placed = sl_pose_choose(a, b, lies, terms->coarseness, &room);
    double starts[2] = {0, 0};
    if (terms->evenly) {
        starts[1] = sl_traces_phase(a, placed.trace);
        starts[1] -= sl_laps(starts[1]);
    } else {
        sl_traces_anchor(a, placed.trace, starts);
    }

    double lengths[2] = {terms->perimeters[0], terms->perimeters[1] * sl_pose_scale(placed.pose)};
    double least_step = sl_larger(lengths[0], lengths[1]) / sl_match_most_steps(terms);
    int counts[2];
    sl_path_counts(lengths, sl_larger(sl_match_step(terms, lengths[1]), least_step), counts);
    double step = lengths[1] / counts[1];
    sl_fine_match match;
    match.start = starts[1];
    match.count = counts[1];
    int margin = sl_match_margin(counts[1]);
    match.places = SL_TAKE(&room, double, counts[1] + 1 + 2 * margin) + margin;
    match.slips = SL_TAKE(&room, float, counts[1] + 1);
    match.slack = 0.5 * step / lengths[0];
    b = sl_trace_make(row, placed.pose, starts[1], counts[1], &room);
    sl_match_slips(b, terms->gap, step, match.slips);
    if (!terms->evenly) {
        a = sl_trace_make(before, still, starts[0], counts[0], &room);
        sl_path_find(a, b, lengths[0] / counts[0], room, match.places);
    }
    for (int k = 0; k <= match.count; k++) {
        double share = (double)k / match.count;
        double matched = terms->evenly ? share : match.places[k] / counts[0];
        match.places[k] = starts[0] + matched + SL_LEAST_SHARE * (share - matched);
    }
    sl_fine_match_wrap(&match);
    sl_fine_match_read(&match, row, ends);
}

/* A team takes SL_TEAM of these in a row. Those that only fill the last team have no points. */
typedef struct {
    sl_match_terms terms;
    sl_offset points[2], places[2]; /* of the laps */
    sl_offset scratch;
    sl_offset ends; /* out */
} sl_match_task;

SL_INLINE sl_lap sl_match_lap(sl_team team, const sl_match_task *task, int side) {
    sl_lap lap = {SL_AT(const double, team, task->points[side]),
                  SL_AT(const double, team, task->places[side]), task->terms.counts[side]};
    return lap;
}

SL_INLINE void sl_kernel_match(sl_team team, int degree) {
    (void)degree;
    sl_match_task task =
        SL_AT(const sl_match_task, team, team.tasks)[team.task * SL_TEAM + team.member];
    if (task.terms.counts[1] > 0) {
        sl_room room = {SL_AT(char, team, task.scratch)};
        sl_match_pair(&task.terms, sl_match_lap(team, &task, 0), sl_match_lap(team, &task, 1), room,
                      SL_AT(sl_rung_ends, team, task.ends));
    }
}

#endif
