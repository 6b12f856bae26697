#include "drawing.h"

static void degenerate_contours(void **state) {
    (void)state;
    start_stack();
    ADD_POLYGON(-1, {0, 0}, {1, 1}, {2, 2});
    ADD_POLYGON(1, {0, 0}, {1, 0});
    ADD_POLYGON(3, {0, 0}, {1, 0}, {1, 1}, {1, 0});
    assert_int_equal(try_split(), SL_ERROR_INPUT);
    assert_true(noted(SL_CAUSE_DEGENERATE, "no contour encloses"));
    add_square(0, 0, 0, 2);
    add_square(0, 0, 2, 2);
    const sl_tube *tube = split_into(1, SL_STATUS_WARNING);
    require(tube->ring_count == 4);
    assert_true(tube->rings[0].pole && tube->rings[3].pole);
    assert_true(noted(SL_CAUSE_LEFT_OUT, "contour 1 encloses no area"));
}

static void a_leap_is_named_but_a_steady_slant_is_not(void **state) {
    (void)state;
    for (int leap = 0; leap < 2; leap++) {
        start_stack();
        for (int z = 0; z < 6; z++) {
            add_square(leap ? 30 * (z > 2) : 30 * z, 0, z, 2);
        }
        split_into(1, leap ? SL_STATUS_WARNING : SL_STATUS_FINE);
        assert_int_equal(noted(SL_CAUSE_ASSUMED, "contours 2 and 3 lie far apart"), leap);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(degenerate_contours),
        cmocka_unit_test(a_leap_is_named_but_a_steady_slant_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
