/* Curves on the host, against the definition of B-splines. */
#include "check.h"
#include "kernels/bspline.h"
#include "reference.h"
#include "spline/curve.h"

enum {
    MOST = 40
};

static double *random_curve(uint64_t *seed, const sl_curve_space *space, sl_arena *arena) {
    double *curve = SL_NEW_ZEROED(arena, double, sl_curve_length(space));
    require(curve);
    for (int j = 0; j < sl_curve_distinct(space); j++) {
        sl_curve_set(space, curve, j, (sl_vec){sl_random_real(seed, -1, 1), j % 2, 0});
    }
    sl_curve_wrap(space, curve);
    return curve;
}

/* The coarse space has some of the knots, and need not have the one at 0. Both have a corner. */
static void check_refinement(uint64_t *seed, int degree, bool periodic, sl_arena *arena) {
    double all[MOST];
    double some[MOST];
    random_steps(seed, MOST, 30, all);
    int count = 0;
    for (int k = periodic ? sl_random_int(seed, 0, 3) : 0; k < MOST;
         k += sl_random_int(seed, 1, 4)) {
        some[count++] = all[k];
    }
    double at = some[sl_random_int(seed, !periodic, count - 1)];
    sl_knots corner = {degree, (const double[]){at, at, at, at, at, at}};
    const sl_curve_space *from = sl_curve_space_make(
        sl_knots_union((sl_knots){count, some}, corner, arena), degree, periodic, arena);
    const sl_curve_space *to = sl_curve_space_make(
        sl_knots_union((sl_knots){MOST, all}, corner, arena), degree, periodic, arena);
    require(from && to);
    const double *curve = random_curve(seed, from, arena);
    double *refined = random_curve(seed, to, arena);
    sl_curves_refine(from, &curve, to, &refined, 1);
    for (int k = 0, span = 0; k < 50; k++) {
        double v = (k + sl_random_real(seed, 0, 1)) / 50;
        double expected = reference_curve(from->knots, sl_curve_columns(from), degree, curve, 1,
                                          v < from->knots[degree] ? v + 1 : v);
        assert_near(sl_curve_at(from, curve, v, 0).x, expected, 1e-12);
        assert_near(sl_curve_at(to, refined, periodic ? v - 1 : v, 0).x, expected, 1e-11);
        assert_near(sl_curve_walk(to, refined, v, &span).x, expected, 1e-11);
        double values[SL_MAX_ORDER];
        double slopes[SL_MAX_ORDER];
        sl_curve_basis(to, v, &span, values, slopes);
        for (int a = 0; a <= degree; a++) {
            assert_near(values[a], reference_basis(to->knots, span + a, degree, v, 0), 1e-12);
            assert_near(slopes[a], reference_basis(to->knots, span + a, degree, v, 1), 1e-9);
        }
    }
}

static void refinement_keeps_a_curve_with_its_corner(void **state) {
    (void)state;
    uint64_t seed = 1;
    sl_arena arena = {0};
    for (int trial = 0; trial < 200; trial++) {
        check_refinement(&seed, 2 + trial % 5, trial % 2, &arena);
    }
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(refinement_keeps_a_curve_with_its_corner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
