/* The paper's knot rules and the conditions of its conjectures. */
#include <lapacke.h>

#include "check.h"
#include "counterexample.h"
#include "reference.h"
#include "spline/knots.h"
#include "stackloft/core.h"

static void rules_give_the_formulas_knots(void **state) {
    (void)state;
    const double corners[] = {0, 0, 0, 3, 0, 0, 3, 4, 0};
    const double expected[3][3] = {{0, 3, 7}, {0, 10.0 / 3, 22.0 / 3}, {0, 4, 7.5}};
    for (int rule = 0; rule < 3; rule++) {
        double t[3];
        double knots[3];
        sl_closed_parameters(corners, 3, 1, t);
        sl_closed_knots((sl_knot_rule)rule, t, 3, knots);
        for (int i = 0; i < 3; i++) {
            assert_near(12 * knots[i], expected[rule][i], 1e-13);
        }
        assert_near(12 * t[2], rule == SL_KNOTS_SHIFTING ? 9.5 : 7, 1e-13);
    }
}

static void each_rule_meets_the_conditions_until_a_knot_strays(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        sl_knot_rule rule = (sl_knot_rule)(trial % 3);
        int degree = rule == SL_KNOTS_SHIFTING ? 4 : 3;
        int count = sl_random_int(&seed, 4, 30);
        double t[30];
        double knots[30];
        random_steps(&seed, count, 100, t);
        sl_closed_knots(rule, t, count, knots);
        assert_true(sl_closed_knots_interlace(t, knots, count, degree));
        assert_true(sl_closed_knots_suffice(t, count, knots, count, degree));
        assert_false(sl_closed_knots_suffice(t, count, knots, count - 1, degree));
        knots[2] = degree % 2 ? (t[2] + t[3]) / 2 : t[2];
        assert_false(sl_closed_knots_interlace(t, knots, count, degree));
        assert_false(sl_closed_knots_suffice(t, count, knots, count, degree));
    }
}

static void more_knots_than_points_can_suffice(void **state) {
    (void)state;
    const double t[] = {0, 0.3, 0.6};
    assert_true(sl_closed_knots_suffice(t, 3, (double[]){0.2, 0.3, 0.7, 0.9}, 4, 3));
    assert_false(sl_closed_knots_suffice(t, 3, (double[]){0.2, 0.3, 0.4, 0.9}, 4, 3));
}

static int determinant_sign(double share) {
    enum {
        N = COUNTER_POINTS
    };
    double t[N];
    double values[N];
    double knots[N + 7];
    counterexample(share, t, values);
    assert_true(sl_closed_knots_interlace(t, values, N, 3));
    sl_knots_extend((sl_knots){N, values}, 3, true, knots);
    double matrix[N * N] = {0};
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N + 3; j++) {
            matrix[j % N * N + i] += reference_basis(knots, j, 3, t[i], 0);
        }
    }
    lapack_int pivots[N];
    LAPACKE_dgetrf(LAPACK_COL_MAJOR, N, N, matrix, N, pivots);
    int sign = 1;
    for (int i = 0; i < N; i++) {
        sign *= (pivots[i] != i + 1) != (matrix[i * N + i] < 0) ? -1 : 1;
    }
    return sign;
}

static void the_first_conjecture_is_false(void **state) {
    (void)state;
    assert_int_equal(determinant_sign(0.5), determinant_sign(SINGULAR_SHARE - 1e-6));
    assert_int_equal(determinant_sign(0.5), -determinant_sign(SINGULAR_SHARE + 1e-6));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_give_the_formulas_knots),
        cmocka_unit_test(each_rule_meets_the_conditions_until_a_knot_strays),
        cmocka_unit_test(more_knots_than_points_can_suffice),
        cmocka_unit_test(the_first_conjecture_is_false),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
