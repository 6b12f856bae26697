/* Laying one row over the one before, roughly, so that a fine match has only details to settle.
 * Every trace here has SL_POSE_SAMPLES samples, and is taken about its row's centre. */
#ifndef SL_KERNELS_POSE_H
#define SL_KERNELS_POSE_H

#include "kernels/trace.h"

#define SL_POSE_SAMPLES 64
#define SL_POSE_OCTETS (SL_POSE_SAMPLES / 8)

#define SL_MOVE_COST 0.15 /* of moving a row, beside that of a misfit as large */
/* The cosines of a right angle with room for the sampling, and of half a sample's angle. */
#define SL_MOST_TURN (-0.0941083)
#define SL_LEAST_TURN 0.9987954562
#define SL_RIGHT_ANGLE_PLAY 0.06

/* Sets sums[shift] to the sum over k of (x[k], y[k]) . row[k + shift]. */
SL_ROUTINE void sl_traces_correlate(SL_GLOBAL const float *x, SL_GLOBAL const float *y,
                                    float sign_of_y, sl_trace row, float *sums) {
    sl_octet totals[SL_POSE_OCTETS];
    SL_UNROLL
    for (int n = 0; n < SL_POSE_OCTETS; n++) {
        totals[n] = sl_octet_all(0);
    }
    for (int k = 0; k < SL_POSE_SAMPLES; k++) {
        SL_UNROLL
        for (int n = 0; n < SL_POSE_OCTETS; n++) {
            int at = (k + 8 * n) & (SL_POSE_SAMPLES - 1);
            totals[n] +=
                x[k] * SL_OCTET_LOAD(row.x + at) + sign_of_y * y[k] * SL_OCTET_LOAD(row.y + at);
        }
    }
    SL_UNROLL
    for (int n = 0; n < SL_POSE_OCTETS; n++) {
        SL_OCTET_STORE(totals[n], sums + 8 * n);
    }
}

/* The share of a lap by which the samples of `row` must be moved on to lie nearest to those of
 * `before`, whatever their shift and scale. A parabola through the best three correlations finds
 * the greatest between the samples. */
SL_INLINE double sl_traces_phase(sl_trace before, sl_trace row) {
    float scores[SL_POSE_SAMPLES];
    sl_traces_correlate(before.x, before.y, 1, row, scores);
    int best = 0;
    for (int shift = 1; shift < SL_POSE_SAMPLES; shift++) {
        best = scores[shift] > scores[best] ? shift : best;
    }
    double left = scores[(best + SL_POSE_SAMPLES - 1) % SL_POSE_SAMPLES];
    double right = scores[(best + 1) % SL_POSE_SAMPLES];
    double bend = 2.0 * scores[best] - left - right;
    return (best + (bend > 0 ? (right - left) / (2 * bend) : 0)) / SL_POSE_SAMPLES;
}

/* Intel's compiler would add up a plain sum of doubles in an order of its own. */
SL_INLINE double sl_trace_radius(sl_trace trace) {
    sl_octet squares = sl_octet_all(FLT_MIN);
    SL_ROLLED
    for (int k = 0; k < SL_POSE_SAMPLES; k += 8) {
        sl_trace_octets samples = sl_trace_from(trace, k);
        squares += samples.x * samples.x + samples.y * samples.y;
    }
    return sqrt(sl_octet_sum(squares) / SL_POSE_SAMPLES);
}

/* The pose that gives `row` the centre and size of `before`. */
SL_INLINE sl_pose sl_pose_alike(sl_trace before, sl_trace row) {
    return sl_pose_scaling(sl_trace_radius(before) / sl_trace_radius(row));
}

/* The mean distance from sample k of `a` to sample k + lead of `b`. */
SL_INLINE double sl_traces_apart(sl_trace a, sl_trace b, int lead) {
    sl_octet sums = sl_octet_all(0);
    SL_ROLLED
    for (int k = 0; k < SL_POSE_SAMPLES; k += 8) {
        sums += sl_octet_length(SL_OCTET_LOAD(b.x + k + lead) - SL_OCTET_LOAD(a.x + k),
                                SL_OCTET_LOAD(b.y + k + lead) - SL_OCTET_LOAD(a.y + k));
    }
    return sl_octet_sum(sums) / SL_POSE_SAMPLES;
}

SL_INLINE float sl_trace_step(sl_trace trace) {
    return (float)sl_traces_apart(trace, trace, 1);
}

/* The rotation that lays `row` best over `before`. Of turns that fit alike, as those of a square
 * do, the least wins. If a right angle fits both ways, as from a wide duct to a tall one, nothing
 * has turned. */
SL_INLINE sl_pose sl_pose_turn(sl_trace before, sl_trace row) {
    float cosines[SL_POSE_SAMPLES];
    float sines[SL_POSE_SAMPLES];
    sl_traces_correlate(before.x, before.y, 1, row, cosines);
    sl_traces_correlate(before.y, before.x, -1, row, sines);
    double best = 0;
    sl_pose turn = sl_pose_scaling(1);
    int found = 0;
    for (int shift = 0; shift < SL_POSE_SAMPLES; shift++) {
        sl_pose sum = {cosines[shift], sines[shift], 0, 0};
        double size = sl_pose_scale(sum);
        double score = size + 0.004 * sum.cosine;
        if (sum.cosine >= SL_MOST_TURN * size && score > best) {
            best = score;
            turn = sum;
            found = shift;
        }
    }
    double other_way = sines[(found + SL_POSE_SAMPLES / 2) % SL_POSE_SAMPLES];
    if (fabs(turn.cosine) < SL_RIGHT_ANGLE_PLAY * fabs(turn.sine) &&
        other_way / turn.sine < -0.995) {
        return sl_pose_scaling(1);
    }
    double size = sl_pose_scale(turn);
    turn.cosine /= size;
    turn.sine /= size;
    return turn;
}

/* The squared distance from an edge of length `step` about sample k of `a` to each of `b`, with
 * more for running another way. */
SL_INLINE sl_octet sl_pose_price(sl_trace a, int k, sl_trace_octets b, float step) {
    sl_octet dx = b.x - a.x[k];
    sl_octet dy = b.y - a.y[k];
    sl_octet reach = sl_octet_all(0.5F * step);
    sl_octet along = sl_octet_max(sl_octet_abs(dx * a.tx[k] + dy * a.ty[k]), reach) - reach;
    sl_octet across = dx * a.ty[k] - dy * a.tx[k];
    sl_octet turn = 2 * step * (1.0F - a.tx[k] * b.tx - a.ty[k] * b.ty);
    return along * along + across * across + turn * turn;
}

/* The mean distance of the samples of `b` from `a`. */
SL_INLINE double sl_trace_distance(sl_trace a, sl_trace b) {
    float step = sl_trace_step(a);
    sl_octet sums = sl_octet_all(0);
    SL_ROLLED
    for (int j = 0; j < SL_POSE_SAMPLES; j += 8) {
        sl_trace_octets samples = sl_trace_from(b, j);
        sl_octet least = sl_octet_all(FLT_MAX);
        for (int k = 0; k < SL_POSE_SAMPLES; k++) {
            least = sl_octet_min(sl_pose_price(a, k, samples, step), least);
        }
        sums += sl_octet_sqrt(least);
    }
    return sl_octet_sum(sums) / SL_POSE_SAMPLES;
}

/* The mean of both distances; or anything over `enough`, if it is. */
SL_ROUTINE double sl_traces_misfit(sl_trace a, sl_trace b, double enough) {
    double misfit = 0;
    SL_ROLLED
    for (int way = 0; way < 2 && misfit <= enough; way++) {
        misfit += sl_trace_distance(way ? b : a, way ? a : b) / 2;
    }
    return misfit;
}

typedef struct {
    sl_pose pose;
    sl_trace trace;
} sl_placing;

SL_ROUTINE sl_placing sl_trace_place(sl_trace row, sl_pose pose, sl_room *room) {
    sl_placing placed = {pose, sl_trace_open(SL_POSE_SAMPLES, room)};
    float cosine = (float)pose.cosine;
    float sine = (float)pose.sine;
    float shrink = (float)(1 / sl_pose_scale(pose));
    SL_ROLLED
    for (int k = -SL_TRACE_MARGIN; k < SL_POSE_SAMPLES + SL_TRACE_MARGIN; k += 8) {
        sl_trace_octets from = sl_trace_from(row, k);
        sl_trace_octets to = {cosine * from.x - sine * from.y + (float)pose.x,
                              sine * from.x + cosine * from.y + (float)pose.y,
                              shrink * (cosine * from.tx - sine * from.ty),
                              shrink * (sine * from.tx + cosine * from.ty)};
        sl_trace_set(placed.trace, k, to);
    }
    return placed;
}

#define SL_POSE_PLACINGS 3 /* the traces that sl_pose_choose() may take */

/* Chooses between leaving `row` where it `lies`; giving it the centre and size of `before`; and
 * turning it too, by up to a right angle. A move must gain more than it costs, and a turn more than
 * `coarseness`, the distance by which a polygon may miss the curve that it stands for. */
SL_INLINE sl_placing sl_pose_choose(sl_trace before, sl_trace row, sl_pose lies, double coarseness,
                                    sl_room *room) {
    sl_placing best = sl_trace_place(row, lies, room);
    sl_placing alike = sl_trace_place(row, sl_pose_alike(before, row), room);
    double misfit = sl_traces_misfit(before, best.trace, DBL_MAX);
    double least = misfit; /* with the cost of the move */
    double moving = SL_MOVE_COST * sl_traces_apart(best.trace, alike.trace, 0);
    double slight = sl_trace_step(before) / 10.0; /* less is left to the fine match */
    if (least > moving + slight) {
        double moved = sl_traces_misfit(before, alike.trace, least - moving);
        if (moved + moving < least) {
            best = alike;
            misfit = moved;
            least = moved + moving;
        }
    }
    moving += coarseness;
    if (least <= moving + slight) {
        return best;
    }
    sl_pose turn = sl_pose_turn(before, row);
    if (turn.cosine >= SL_LEAST_TURN) {
        return best;
    }
    turn.cosine *= alike.pose.cosine;
    turn.sine *= alike.pose.cosine;
    sl_placing turned = sl_trace_place(row, turn, room);
    moving += SL_MOVE_COST * sl_traces_apart(alike.trace, turned.trace, 0);
    double enough = sl_smaller(least - moving, 0.6 * misfit);
    if (least > moving + slight && sl_traces_misfit(before, turned.trace, enough) < enough) {
        return turned;
    }
    return best;
}

#define SL_ANCHOR_REACH 2 /* samples to each side */

/* For each of the eight shifts from `shift`, the least price of a run of samples k of `before`
 * against k + shift of `row`, and the middle of that run. */
SL_INLINE void sl_traces_price_runs(sl_trace before, sl_trace row, int shift, float step,
                                    float *prices, float *middles) {
    sl_octet least = sl_octet_all(FLT_MAX);
    sl_octet middle = sl_octet_all(0);
    sl_octet here = sl_octet_all(-2 * SL_ANCHOR_REACH); /* the middle of the run that ends at k */
    sl_octet sums[2 * SL_ANCHOR_REACH];                 /* of the last 1, 2, ... samples */
    SL_UNROLL
    for (int n = 0; n < 2 * SL_ANCHOR_REACH; n++) {
        sums[n] = least;
    }
    for (int k = -SL_ANCHOR_REACH; k < SL_POSE_SAMPLES + SL_ANCHOR_REACH; k++) {
        int j = (k + shift + SL_POSE_SAMPLES) & (SL_POSE_SAMPLES - 1);
        sl_octet price = sl_pose_price(before, k, sl_trace_from(row, j), step);
        sl_octet run = sums[2 * SL_ANCHOR_REACH - 1] + price;
        middle = sl_octet_choose(run < least, here, middle);
        here += 1.0F;
        least = sl_octet_min(run, least);
        SL_UNROLL
        for (int n = 2 * SL_ANCHOR_REACH - 1; n > 0; n--) {
            sums[n] = sums[n - 1] + price;
        }
        sums[0] = price;
    }
    SL_OCTET_STORE(least, prices);
    SL_OCTET_STORE(middle, middles);
}

/* Sets places[2] to where the two run closest and most nearly parallel. */
SL_INLINE void sl_traces_anchor(sl_trace before, sl_trace row, double *places) {
    float step = sl_trace_step(before);
    float prices[SL_POSE_SAMPLES];
    float middles[SL_POSE_SAMPLES];
    SL_ROLLED
    for (int shift = 0; shift < SL_POSE_SAMPLES; shift += 8) {
        sl_traces_price_runs(before, row, shift, step, prices + shift, middles + shift);
    }
    int best = 0;
    for (int shift = 1; shift < SL_POSE_SAMPLES; shift++) {
        best = prices[shift] < prices[best] ? shift : best;
    }
    int k = (int)middles[best];
    int j = (k + best) % SL_POSE_SAMPLES;
    double ahead = sl_trace_ahead(before, k, row, j) / step;
    places[0] = (k + sl_smaller(sl_larger(ahead, -1), 1)) / SL_POSE_SAMPLES;
    places[1] = (double)j / SL_POSE_SAMPLES;
}

#endif
