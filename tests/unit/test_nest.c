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
        assert_near(tubes[t].cap_share[0], tubes[t].sign, 0);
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
    start_stack();
    drawing.stack.slice_thickness = 1;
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
    assert_near(area_with(7, 1, SL_STATUS_WARNING), 116, 1e-9);
    assert_near(area_with(8, 2, SL_STATUS_FINE), 116, 1e-9);
}

static void a_contour_drawn_twice_is_no_hole(void **state) {
    (void)state;
    start_stack();
    drawing.stack.slice_thickness = 1;
    add_square(0, 0, 0, 5);
    add_square(0.01, 0.01, 0, 5);
    add_square(0, 0, 0, 1);
    split_into(2, SL_STATUS_WARNING);
    assert_near(split_volume(), 96.2, 0.01);
}

static void mended_contours_that_overlap_always_merge(void **state) {
    (void)state;
    for (uint64_t trial = 0; trial < 300; trial++) {
        uint64_t seed = trial;
        start_stack();
        for (int c = 0; c < 3; c++) {
            start_contour();
            for (int i = 0; i < 6; i++) {
                int x = sl_random_int(&seed, -3, 3);
                add_point(x, sl_random_int(&seed, -3, 3), 0.3 * x);
            }
        }
        assert_int_equal(try_split(), SL_OK);
    }
}

static void a_lattice_of_crossings_is_refused(void **state) {
    (void)state;
    start_stack();
    for (int k = 0; k < 500; k++) {
        ADD_POLYGON(0, {-1, k}, {500, k}, {500, k + 0.5}, {-1, k + 0.5});
        ADD_POLYGON(0, {k, -1}, {k, 500}, {k + 0.5, 500}, {k + 0.5, -1});
    }
    assert_int_equal(try_split(), SL_ERROR_INPUT);
    assert_true(noted(SL_CAUSE_LIMIT, "1000 contours"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(depth_alone_makes_a_hole),
        cmocka_unit_test(ten_thousand_islands),
        cmocka_unit_test(contours_in_contact),
        cmocka_unit_test(a_contour_drawn_twice_is_no_hole),
        cmocka_unit_test(mended_contours_that_overlap_always_merge),
        cmocka_unit_test(a_lattice_of_crossings_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
