/* Laying one row over the one before, roughly, so that a fine match has only details to settle. */
#ifndef SL_LOFT_MATCH_POSE_H
#define SL_LOFT_MATCH_POSE_H

#include "loft/match/trace.h"

enum {
    SL_POSE_SAMPLES = 64 /* of each trace here */
};

/* The share of a lap by which the samples of `row` must be moved on to lie nearest to those of
 * `before`, whatever their shift and scale. */
double sl_traces_phase(const sl_trace *before, const sl_trace *row);

/* The pose that gives `row` the centre and size of `before`. Both are traced about their centres.
 */
sl_pose sl_pose_alike(const sl_trace *before, const sl_trace *row);

/* Chooses between leaving `row` where it lies, at `offset` from `before`; giving it the centre and
 * size of that; and turning it too, by up to a right angle. A move must gain more than it costs,
 * and a turn more than `coarseness`, the distance by which a polygon may miss the curve that it
 * stands for. Sets `posed` to the trace in that pose. */
sl_code sl_pose_choose(const sl_trace *before, const sl_trace *row, sl_xy offset, double coarseness,
                       sl_arena *arena, sl_pose *pose, sl_trace *posed);

/* Sets places[2] to where the two run closest and most nearly parallel. */
void sl_traces_anchor(const sl_trace *before, const sl_trace *row, double places[2]);

#endif
