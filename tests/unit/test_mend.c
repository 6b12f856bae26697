#include "drawing.h"

static void lobes_that_cancel_become_two_solids(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {0, 0}, {4, 2}, {4, 0}, {0, 2});
    split_into(2, SL_STATUS_WARNING);
    assert_near(split_volume(), 4, 1e-9);
    assert_int_equal(count_left_out(), 0);
}

static void a_sliver_beside_real_contours_is_a_pole(void **state) {
    (void)state;
    start_stack();
    add_square(0, 0, 0, 10);
    add_square(0, 0, 1, 10);
    ADD_POLYGON(2, {-5, 0}, {5, 0}, {0, 0.01});
    assert_true(split_into(1, SL_STATUS_FINE)->rings[2].pole);
    drawing.points[drawn_points() - 1].y = 1;
    assert_false(split_into(1, SL_STATUS_FINE)->rings[2].pole);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lobes_that_cancel_become_two_solids),
        cmocka_unit_test(a_sliver_beside_real_contours_is_a_pole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
