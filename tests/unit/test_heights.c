#include "drawing.h"

static void a_step_with_a_little_height_is_named_only_if_it_may_be_a_hole(void **state) {
    (void)state;
    start_stack();
    add_square(0, 0, 0, 10);
    add_square(0, 0, 3, 10);
    add_square(0, 0, 3.01, 5);
    add_square(0, 0, 6, 5);
    split_into(1, SL_STATUS_FINE);
    drawing.even_odd = true;
    split_into(1, SL_STATUS_WARNING);
    assert_true(noted(SL_CAUSE_ASSUMED, "contours 1 and 2"));
}

static void a_hole_with_a_rounded_height_stays_on_its_slice(void **state) {
    (void)state;
    start_stack();
    for (int z = 0; z < 9; z += 3) {
        add_square(0, 0, z, 10);
        add_square(0, 0, z + 0.001, 5);
    }
    assert_int_equal(split_into(2, SL_STATUS_FINE)[1].sign, -1);
    assert_near(split_volume(), 6 * 300, 1e-6);
}

static void like_contours_close_together_are_two_slices(void **state) {
    (void)state;
    start_stack();
    const double heights[] = {3.01, 6, 0, 3};
    for (int c = 0; c < 4; c++) {
        add_square(0, 0, heights[c], 10);
    }
    assert_int_equal(split_into(1, SL_STATUS_FINE)->ring_count, 4);
    assert_near(split_volume(), 6 * 400, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_with_a_little_height_is_named_only_if_it_may_be_a_hole),
        cmocka_unit_test(a_hole_with_a_rounded_height_stays_on_its_slice),
        cmocka_unit_test(like_contours_close_together_are_two_slices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
