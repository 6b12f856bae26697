#include "drawing.h"

/* A square of 400 with a hole of 64. */
static void draw_keyhole(double width, double winding) {
    double w = width / 2;
    double y = 4 * winding;
    start_slice();
    ADD_POLYGON(0, {10, w}, {10, 10}, {-10, 10}, {-10, -10}, {10, -10}, {10, -w}, {4, -w * winding},
                {4, -y}, {-4, -y}, {-4, y}, {4, y}, {4, w * winding});
}

static void keyholes_from_any_start_and_winding(void **state) {
    (void)state;
    for (int kind = 0; kind < 6; kind++) {
        double width = (const double[]){0, 0.2, -0.01}[kind / 2];
        draw_keyhole(width, kind % 2 ? -1 : 1);
        for (int start = 0; start < 12; start++, rotate_start()) {
            const sl_tube *tubes = split_into(2, SL_STATUS_FINE);
            assert_int_equal(tubes[1].sign, -1);
            assert_near(split_volume(), 336, 0.1);
            assert_true(width < 0 || !count_left_out());
            assert_int_equal(width != 0, noted(SL_CAUSE_MENDED, "contour 0"));
        }
    }
}

static void a_c_stays_a_c(void **state) {
    (void)state;
    draw_keyhole(1.5, 1);
    split_into(1, SL_STATUS_FINE);
    assert_near(split_volume(), 327, 1e-9);
    draw_keyhole(0.2, 1);
    drawing.options.tolerance = 0.1;
    split_into(1, SL_STATUS_FINE);
}

static void slits_and_necks_are_no_keyholes(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {10, 0.1}, {10, 10}, {-10, 10}, {-10, -10}, {10, -10}, {10, -0.1}, {0, -0.1},
                {-5, 4.9}, {-4.9, 5}, {0, 0.1});
    split_into(1, SL_STATUS_FINE);
    start_slice();
    ADD_POLYGON(0, {0, 0.05}, {0, 4}, {-8, 4}, {-8, -4}, {0, -4}, {0, -0.05}, {5, -0.05}, {5, -3},
                {9, -3}, {9, 3}, {5, 3}, {5, 0.05});
    split_into(1, SL_STATUS_FINE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keyholes_from_any_start_and_winding),
        cmocka_unit_test(a_c_stays_a_c),
        cmocka_unit_test(slits_and_necks_are_no_keyholes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
