#include "loft/blend/closure.h"

#include "base/vector.h"

/* In gaps: the heights of an end, and how far off the slices may put one that is believed. */
#define LOWEST 0.02
#define GUESSED 0.75
#define FARTHEST 1.2
#define FARTHEST_IF_ROUGH 2.5

#define NOTABLE 0.005    /* of a radius: a change that is more than sampling makes */
#define CONFIRMED 0.02   /* of a radius: how closely a fourth slice must bear out the other three */
#define NEARLY_ZERO 0.01 /* of the last square: how far a cone's may stay above zero */

/* The square of the radius at height x is constant + x (slope + x bend). */
typedef struct {
    double constant, slope, bend;
} parabola;

static double square(const sl_taper *taper, int k) {
    return taper->radii[k] * taper->radii[k];
}

/* Through the last two sections. A ball's bend is -1. */
static parabola with_bend(const sl_taper *taper, double bend) {
    double depth = taper->depths[1];
    double secant = (square(taper, 0) - square(taper, 1)) / depth;
    return (parabola){square(taper, 0), secant + bend * depth, bend};
}

static parabola through_three(const sl_taper *taper) {
    const double *depths = taper->depths;
    double near = (square(taper, 0) - square(taper, 1)) / depths[1];
    double far = (square(taper, 1) - square(taper, 2)) / (depths[2] - depths[1]);
    return with_bend(taper, (near - far) / depths[2]);
}

static double radius_at(parabola p, double x) {
    return sqrt(fmax(p.constant + x * (p.slope + x * p.bend), 0));
}

/* The height is infinite if it never closes. */
static sl_closure closure_of(parabola p) {
    double discriminant = p.slope * p.slope - 4 * p.bend * p.constant;
    double steepness = sqrt(fmax(discriminant, 0));
    if (discriminant < -4 * NEARLY_ZERO * fabs(p.bend) * p.constant || steepness <= p.slope) {
        return (sl_closure){false, INFINITY, 2};
    }
    double height = 2 * p.constant / (steepness - p.slope);
    return (sl_closure){true, height, fmin(steepness * height / p.constant, 2)};
}

static bool is_confirmed(const sl_taper *taper, parabola p) {
    if (taper->count < 4) {
        return true;
    }
    double expected = radius_at(p, -taper->depths[3]);
    return fabs(expected - taper->radii[3]) < CONFIRMED * taper->radii[3];
}

/* Whether the wall turns inwards, as that of a cylinder or a cone does not. */
static bool turns_in(const sl_taper *taper) {
    const double *radii = taper->radii;
    if (taper->count == 2) {
        return fabs(radii[1] - radii[0]) > NOTABLE * radii[0];
    }
    double slope = (radii[1] - radii[2]) / (taper->depths[2] - taper->depths[1]);
    return radii[0] < (1 - NOTABLE) * fmin(radii[1], radii[1] + slope * taper->depths[1]);
}

/* A tube with a ball on its end has too few slices on the ball for a parabola. */
static sl_closure extrapolate(const sl_taper *taper, double farthest) {
    sl_closure found = {false, INFINITY, 2};
    if (taper->count >= 3) {
        parabola p = through_three(taper);
        found = closure_of(p);
        if (found.height <= farthest && is_confirmed(taper, p)) {
            return found;
        }
    }
    sl_closure ball = closure_of(with_bend(taper, -1));
    return turns_in(taper) && ball.height < found.height ? ball : found;
}

double sl_taper_radius_at(const sl_taper *taper, double height) {
    return radius_at(taper->count > 2 ? through_three(taper) : with_bend(taper, 0), height);
}

sl_closure sl_taper_closure(const sl_taper *taper, double gap, bool rough) {
    sl_closure guess = {false, GUESSED * gap, 2};
    if (taper->count < 2) {
        return guess;
    }
    sl_closure found = extrapolate(taper, FARTHEST * gap);
    if (found.height <= FARTHEST * gap) {
        found.height = fmin(fmax(found.height, LOWEST * gap), SL_HIGHEST_CLOSURE * gap);
        found.roundness = rough ? fmax(found.roundness, 1) : found.roundness;
        return found;
    }
    guess.evident = rough && closure_of(with_bend(taper, 0)).height <= FARTHEST_IF_ROUGH * gap;
    return guess;
}
