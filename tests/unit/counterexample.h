/* The cubic system that meets the condition of Tang's first conjecture and is singular. */
#ifndef SL_TESTS_COUNTEREXAMPLE_H
#define SL_TESTS_COUNTEREXAMPLE_H

#include "spline/parameters.h"

enum {
    COUNTER_POINTS = 48
};

#define SINGULAR_SHARE 0.99777106061676

/* Gaps repeat 1, 8, 4. The first knot is 0, and each other is at `share` of its window. */
static inline void counterexample(double share, double *t, double *knots) {
    static const double gaps[] = {1, 8, 4};
    double at = 0;
    for (int i = 0; i < COUNTER_POINTS; i++) {
        double before = gaps[(i + 2) % 3];
        t[i] = sl_snap(at / 208);
        knots[i] = i ? sl_snap((at - before / 2 + share * (before + gaps[i % 3]) / 2) / 208) : 0;
        at += gaps[i % 3];
    }
}

#endif
