#include "loft/profile/profile.h"

bool sl_profile_allocate(sl_profile *profile, int row_count, int degree, sl_arena *arena) {
    int most = sl_profile_most_rows(row_count, degree);
    *profile = (sl_profile){.u = SL_NEW(arena, double, row_count),
                            .creases = SL_NEW_ZEROED(arena, bool, row_count),
                            .knots = SL_NEW(arena, double, most + degree + 1),
                            .steps = SL_NEW(arena, sl_loft_step, most)};
    if (!profile->u || !profile->creases || !profile->knots || !profile->steps) {
        return false;
    }
    profile->creases[0] = profile->creases[row_count - 1] = true;
    return true;
}

static int next_crease(const sl_profile *profile, int row) {
    do {
        row++;
    } while (!profile->creases[row]);
    return row;
}

/* Knots are at the rows for an odd degree and between them for an even one, less those nearest to
 * each end of a stretch ("not a knot"). A crease is a knot repeated `degree` times. */
static void place_knots(sl_profile *profile, int row_count) {
    int degree = profile->degree;
    const double *u = profile->u;
    int count = 0;
    profile->knots[count++] = 0;
    for (int first = 0, last; first < row_count - 1; first = last) {
        last = next_crease(profile, first);
        for (int k = 0; k < degree; k++) {
            profile->knots[count++] = u[first];
        }
        for (int r = first; r + degree < last; r++) {
            profile->knots[count++] = (u[r + (degree + 1) / 2] + u[r + degree / 2 + 1]) / 2;
        }
    }
    profile->rows = count;
    for (int k = 0; k <= degree; k++) {
        profile->knots[count++] = 1;
    }
}

sl_blend sl_profile_blend(const sl_profile *profile, double u, int order) {
    sl_blend blend = {
        sl_span(profile->knots, profile->rows, profile->degree, u), profile->degree + 1, {0}};
    sl_basis(profile->knots, profile->degree, blend.first, u, order, blend.weights);
    while (blend.count > 1 && blend.weights[blend.count - 1] == 0) {
        blend.count--;
    }
    return blend;
}

/* The polynomial through the rows first..last, at u. */
static sl_blend lagrange(const double *sites, int first, int last, double u) {
    sl_blend blend = {first, last - first + 1, {0}};
    for (int r = first; r <= last; r++) {
        blend.weights[r - first] = 1;
        for (int other = first; other <= last; other++) {
            blend.weights[r - first] *=
                other == r ? 1 : (u - sites[other]) / (sites[r] - sites[other]);
        }
    }
    return blend;
}

/* Adds the equation "the section at u is `curves`" as the next row of A, and eliminates it. A is
 * totally positive, so no pivoting is needed. */
static void add_equation(sl_profile *profile, int row, double u, sl_blend curves) {
    sl_blend equation = sl_profile_blend(profile, u, 0);
    double *entries = equation.weights;
    int diagonal = row - equation.first;
    sl_loft_step step = {.curves = curves, .lower = {equation.first, diagonal, {0}}};
    for (int k = 0; k < diagonal; k++) {
        const sl_loft_step *pivot = &profile->steps[equation.first + k];
        step.lower.weights[k] = entries[k] * pivot->inverse;
        for (int j = 0; j < pivot->upper.count; j++) {
            entries[k + 1 + j] -= step.lower.weights[k] * pivot->upper.weights[j];
        }
    }
    step.inverse = 1 / entries[diagonal];
    step.upper = (sl_blend){row + 1, SL_MAX(equation.count - diagonal - 1, 0), {0}};
    for (int j = 0; j < step.upper.count; j++) {
        step.upper.weights[j] = entries[diagonal + 1 + j];
    }
    profile->steps[row] = step;
}

void sl_profile_build(sl_profile *profile, int row_count, int degree) {
    degree = profile->degree = SL_MIN(degree, row_count - 1);
    place_knots(profile, row_count);
    const double *u = profile->u;
    int row = 0;
    for (int first = 0, last; first < row_count - 1; first = last) {
        last = next_crease(profile, first);
        for (int r = first; last - first >= degree && r < last; r++) {
            add_equation(profile, row++, u[r], (sl_blend){r, 1, {1}});
        }
        for (int k = 0; last - first < degree && k < degree; k++) {
            double site = u[first] + (u[last] - u[first]) * k / degree;
            add_equation(profile, row++, site, lagrange(u, first, last, site));
        }
    }
    add_equation(profile, row, 1, (sl_blend){row_count - 1, 1, {1}});
}
