#include "spline/clamp.h"

#include "base/vector.h"

static void blend(double *point, const double *towards, double share) {
    sl_vec_store(sl_vec_mix(sl_vec_load(point), sl_vec_load(towards), share), point);
}

/* Inserts each end of the domain as a knot degree - 1 times, dropping what falls outside. The two
 * ends mirror each other; the paper's Procedure 1 has the weights of the right one swapped. */
void sl_clamp_points(const double *knots, int count, int degree, double *points) {
    double start = knots[degree];
    double end = knots[count];
    for (int i = degree - 2; i >= 0; i--) {
        for (int j = 0; j <= i; j++) {
            double outer = knots[degree - 1 - i + j];
            blend(points + 3 * j, points + 3 * (j + 1),
                  (start - outer) / (knots[degree + j + 1] - outer));
        }
    }
    for (int i = degree - 2; i >= 0; i--) {
        for (int j = 0; j <= i; j++) {
            int at = count - 1 - j;
            double outer = knots[at + i + 2];
            double inner = SL_MAX(knots[at], start); /* the left end is clamped by now */
            blend(points + 3 * at, points + 3 * (at - 1), (outer - end) / (outer - inner));
        }
    }
}

void sl_clamp_knots(double *knots, int count, int degree) {
    for (int i = 0; i < degree; i++) {
        knots[i] = knots[degree];
        knots[count + 1 + i] = knots[count];
    }
}
