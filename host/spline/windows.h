/* Where a row needs knots. For the curve to be able to pass through its points, each window should
 * hold one; `per` says how much of the room about the ideal place, the anchor, may be used. */
#ifndef SL_SPLINE_WINDOWS_H
#define SL_SPLINE_WINDOWS_H

#include "spline/parameters.h"

/* Closed intervals on the grid. Those of a row rise, do not touch, and span less than a period;
 * the first and last of a closed row may reach outside [0, 1). */
typedef struct {
    double low, anchor, high;
} sl_window;

typedef struct {
    int count;
    sl_window *items;
} sl_windows;

/* A closed row has a window a point. An open one has degree + 1 fewer. */
static inline int sl_window_count(int points, int degree, bool closed) {
    return closed ? points : SL_MAX(points - degree - 1, 0);
}

static inline sl_window sl_window_between(double low, double anchor, double high, double per) {
    /* Even with no freedom, knots that differ only by rounding are shared; even with all of it, a
     * window's ends are left out. Both margins are relative to the window. */
    per = SL_MIN(SL_MAX(per, 1e-9), 1 - 1e-9);
    anchor = sl_snap(anchor);
    low = sl_snap(anchor + per * (low - anchor)) + SL_TICK;
    high = sl_snap(anchor + per * (high - anchor)) - SL_TICK;
    return (sl_window){SL_MIN(low, anchor), anchor, SL_MAX(high, anchor)};
}

/* Eq. 16 and 17: about the parameter for odd degrees, and before it for even ones. */
static inline sl_window sl_window_closed(const double *t, int count, int i, int degree,
                                         double per) {
    double before = sl_cyclic(t, count, i - 1);
    if (degree % 2 == 0) {
        return sl_window_between(before, (before + t[i]) / 2, t[i], per);
    }
    return sl_window_between((before + t[i]) / 2, t[i], (t[i] + sl_cyclic(t, count, i + 1)) / 2,
                             per);
}

/* The averaging knot of Eq. 8, between those of one degree less. */
static inline sl_window sl_window_open(const double *t, int i, int degree, double per) {
    double sum = 0;
    for (int k = 1; k <= degree; k++) {
        sum += t[i + k];
    }
    return sl_window_between((sum - t[i + degree]) / (degree - 1), sum / degree,
                             (sum - t[i + 1]) / (degree - 1), per);
}

#endif
