/* Parameters on the grid, and rotating arrays. */
#include "check.h"
#include "reference.h"

static void parameters_follow_the_exponent(void **state) {
    (void)state;
    const sl_vec corners[] = {{0, 0, 0}, {9, 0, 0}, {9, 1, 0}, {0, 1, 0}};
    const double expected[3][4] = {
        {0, 0.25, 0.5, 0.75}, {0, 0.375, 0.5, 0.875}, {0, 0.45, 0.5, 0.95}};
    double t[4];
    for (int e = 0; e < 3; e++) {
        sl_parameters(corners, 4, true, e / 2.0, t);
        for (int i = 0; i < 4; i++) {
            assert_near(t[i], expected[e][i], SL_TICK);
            assert_near((t[i] + 1) - 1, t[i], 0);
        }
    }
    sl_parameters(corners, 4, false, 1, t);
    assert_near(t[1], 9.0 / 19, SL_TICK);
    assert_near(t[3], 1, 0);
}

static void points_that_nearly_coincide_get_distinct_parameters(void **state) {
    (void)state;
    const sl_vec points[] = {{0, 0, 0}, {1, 0, 0}, {1, 1e-20, 0}, {0, 1, 0}, {0, 1e-20, 0}};
    double t[5];
    sl_parameters(points, 5, true, 1, t);
    for (int i = 0; i < 5; i++) {
        assert_true(sl_cyclic(t, 5, i + 1) - t[i] >= SL_LEAST_STEP);
    }
}

static void arrays_of_any_length_rotate(void **state) {
    (void)state;
    static int items[9000];
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        int count = sl_random_int(&seed, 1, trial % 2 ? 9000 : 9);
        int first = sl_random_int(&seed, 0, count - 1);
        for (int i = 0; i < count; i++) {
            items[i] = i;
        }
        sl_rotate(items, count, sizeof *items, first);
        for (int i = 0; i < count; i++) {
            require(items[i] == (i + first) % count);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parameters_follow_the_exponent),
        cmocka_unit_test(points_that_nearly_coincide_get_distinct_parameters),
        cmocka_unit_test(arrays_of_any_length_rotate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
