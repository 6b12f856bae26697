#include "loft/match/speed.h"

#include "spline/parameters.h"

#define MOST_RATIO 3.0
#define LEEWAY 1.15 /* over that, before a point is moved */

enum {
    MOST_SWEEPS = 24
};

/* Returns whether it moved point i. */
static bool even_out(const double *shares, int count, double *t, int i) {
    double start = sl_cyclic(t, count, i - 1);
    double end = sl_cyclic(t, count, i + 1);
    double before = shares[i] - sl_cyclic(shares, count, i - 1);
    double after = sl_cyclic(shares, count, i + 1) - shares[i];
    double first = (t[i] - start) * after; /* these two are in the ratio of the edges' slowness */
    double second = (end - t[i]) * before;
    if (first > LEEWAY * MOST_RATIO * second) {
        before *= MOST_RATIO;
    } else if (second > LEEWAY * MOST_RATIO * first) {
        after *= MOST_RATIO;
    } else {
        return false;
    }
    t[i] = start + (end - start) * before / (before + after);
    return true;
}

void sl_speed_smooth(const double *shares, const bool *fixed, int count, double *t) {
    bool moved = true;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        moved = false;
        for (int k = 0; k < count; k++) {
            int i = sweep % 2 ? count - 1 - k : k;
            moved |= !fixed[i] && even_out(shares, count, t, i);
        }
    }
}
