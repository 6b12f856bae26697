#include "drawing.h"

static void depth_alone_makes_a_hole(void **state) {
    (void)state;
    start_stack();
    for (int k = 0; k < 4000; k++) {
        int half = 1 + k * 37 % 2000;
        add_square(0, 0, k < 2000, half);
    }
    const sl_tube *tubes = split_into(2000, SL_STATUS_FINE);
    for (int t = 0; t < 2000; t++) {
        assert_int_equal(tubes[t].sign, t % 2 ? -1 : 1);
        assert_int_equal(tubes[t].parent, t - 1);
        assert_near(ring_area(&tubes[t].rings[1]), 4 * pow(2000 - t, 2), 1e-6);
    }
}

static void ten_thousand_islands(void **state) {
    (void)state;
    start_stack();
    for (int k = 0; k < 20000; k++) {
        div_t at = div(k % 10000, 100);
        add_square(at.quot, at.rem, k < 10000, 0.25);
    }
    split_into(10000, SL_STATUS_FINE);
    assert_near(split_volume(), 2500, 1e-6);
}

/* The area that a square of 100 gives with another, 4 wide, centred at x. */
static double area_with(double x, int tubes, sl_status status) {
    start_slice();
    add_square(0, 0, 0, 5);
    add_square(x, 0, 0, 2);
    split_into(tubes, status);
    assert_int_equal(status == SL_STATUS_WARNING, noted(SL_CAUSE_MENDED, "contours 0 and 1"));
    return split_volume();
}

static void contours_in_contact(void **state) {
    (void)state;
    assert_near(area_with(2, 2, SL_STATUS_FINE), 84, 1e-9);
    assert_near(area_with(3.5, 1, SL_STATUS_WARNING), 86, 1e-9);
    assert_near(area_with(5, 1, SL_STATUS_WARNING), 108, 1e-9);
    assert_near(area_with(7, 1, SL_STATUS_FINE), 116, 1e-9);
    assert_near(area_with(8, 2, SL_STATUS_FINE), 116, 1e-9);
}

static void a_contour_drawn_twice_is_no_hole(void **state) {
    (void)state;
    start_slice();
    add_square(0, 0, 0, 5);
    add_square(0.01, 0.01, 0, 5);
    add_square(0, 0, 0, 1);
    split_into(2, SL_STATUS_WARNING);
    assert_near(split_volume(), 96.2, 0.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(depth_alone_makes_a_hole),
        cmocka_unit_test(ten_thousand_islands),
        cmocka_unit_test(contours_in_contact),
        cmocka_unit_test(a_contour_drawn_twice_is_no_hole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
