#include "loft/match/tips.h"

/* A tip turns by so much within so much of the perimeter to either side. */
#define LEAST_TURN (SL_PI / 2)
#define REACH 0.015

enum {
    LONGEST_WALK = 256
};

/* How far the row turns within reach of point i on one side. NaN if a sharp point is there. */
static double turn_beside(const sl_row *row, const float *turns, int i, bool forwards) {
    double turn = 0;
    double length = 0;
    for (int k = 0; k < LONGEST_WALK; k++) {
        int next = forwards ? sl_row_next(row, i) : sl_row_previous(row, i);
        length += sl_vec_distance(row->points[i], row->points[next]);
        if (length > REACH * row->perimeter) {
            break;
        }
        i = next;
        turn += row->marks[i] & SL_MARK_SHARP ? NAN : turns[i];
    }
    return turn;
}

/* Whether the row bends at point i at least as tightly as a tip does on average. */
static bool is_tight(const sl_row *row, double turn, int i) {
    sl_vec before = sl_row_edge(row, sl_row_previous(row, i));
    sl_vec after = sl_row_edge(row, i);
    double reach = 4 * REACH * row->perimeter * turn / LEAST_TURN;
    if (fabs(turn) < LEAST_TURN &&
        reach * reach < sl_vec_dot(before, before) + sl_vec_dot(after, after)) {
        return false; /* as most are, which spares the roots */
    }
    double lengths[2] = {sl_vec_length(before), sl_vec_length(after)};
    double angle = LEAST_TURN * (lengths[0] + lengths[1]) / (4 * REACH * row->perimeter);
    angle = SL_MIN(angle, LEAST_TURN);
    return sl_vec_dot(before, after) < (1 - angle * angle / 2) * lengths[0] * lengths[1];
}

void sl_row_mark_tips(sl_row *row, const float *turns) {
    for (int i = 0; i < row->count; i++) {
        if (row->marks[i] || !is_tight(row, turns[i], i)) {
            continue;
        }
        double own = turns[i];
        double before = turn_beside(row, turns, i, false);
        double after = turn_beside(row, turns, i, true);
        if (fabs(before + own + after) >= LEAST_TURN && fabs(before - after) <= 1.2 * fabs(own)) {
            row->marks[i] |= SL_MARK_SHARP;
        }
    }
}
