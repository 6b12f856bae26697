#include "drawing.h"

static void a_bent_channel_is_said_but_no_warning(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {10, 10}, {-10, 10}, {-10, -10}, {10, -10}, {10, 10}, {9.95, 9.9}, {7, 2},
                {4, 4}, {4, -4}, {-4, -4}, {-4, 4}, {4, 4}, {7, 2}, {9.95, 9.9});
    split_into(2, SL_STATUS_FINE);
    assert_near(split_volume(), 336, 1e-9);
    assert_true(noted(SL_CAUSE_LEFT_OUT, "contour 0"));
}

static void thousands_of_keyholes_in_one_contour(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {3000, 0}, {3000, 500}, {-1, 500}, {-1, 0});
    for (int k = 0; k < 3000; k++) {
        const sl_xy path[] = {{0, 0}, {0, 1}, {0, 2}, {0.5, 2}, {0, 1}, {0, 0}};
        for (int i = 0; i < 6; i++) {
            add_point(k + path[i].x, path[i].y, 0);
        }
    }
    split_into(3001, SL_STATUS_FINE);
    assert_near(split_volume(), 3001 * 500 - 750, 1e-6);
}

static void a_spike_is_cut_off_without_a_warning(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {0, 0}, {2, 0}, {2, 2}, {5, 5}, {2, 2}, {0, 2});
    for (int start = 0; start < 6; start++, rotate_start()) {
        split_into(1, SL_STATUS_FINE);
        assert_true(noted(SL_CAUSE_MENDED, "1 slight mend,"));
        assert_true(noted(SL_CAUSE_LEFT_OUT, "1 point on no surface, the first in contour 0"));
    }
}

static void a_loop_of_a_pixel_is_dropped_and_a_larger_one_kept(void **state) {
    (void)state;
    for (int side = 1; side <= 3; side += 2) {
        start_slice();
        drawing.options.tolerance = 0.5;
        double far = 20 + side;
        ADD_POLYGON(0, {0, 0}, {1, 0}, {20, 0}, {20, 20}, {far, 20}, {far, far}, {20, far},
                    {20, 20}, {0, 20});
        split_into(side == 1 ? 1 : 2, SL_STATUS_FINE);
        assert_near(split_volume(), side == 1 ? 400 : 409, 1e-9);
        assert_int_equal(count_left_out(), side == 1 ? 3 : 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bent_channel_is_said_but_no_warning),
        cmocka_unit_test(thousands_of_keyholes_in_one_contour),
        cmocka_unit_test(a_spike_is_cut_off_without_a_warning),
        cmocka_unit_test(a_loop_of_a_pixel_is_dropped_and_a_larger_one_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
