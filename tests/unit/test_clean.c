#include "base/limits.h"
#include "drawing.h"

static void draw_box(double scale) {
    start_stack();
    add_square(0, 0, 0, scale);
    add_square(0, 0, scale, scale);
}

static void refused(sl_cause cause, const char *words) {
    assert_int_equal(try_split(), SL_ERROR_INPUT);
    assert_true(noted(cause, words));
}

static void bad_numbers_are_named(void **state) {
    (void)state;
    draw_box(1);
    drawing.points[6].y = NAN;
    refused(SL_CAUSE_NOT_FINITE, "point 2 of contour 1 is not finite (NaN)");
    drawing.points[6].y = -INFINITY;
    refused(SL_CAUSE_NOT_FINITE, "(infinity)");
    drawing.points[6].y = 1e300;
    refused(SL_CAUSE_LIMIT, "point 2 of contour 1");
    draw_box(1e-200);
    refused(SL_CAUSE_LIMIT, "below the limit");
    draw_box(1);
    drawing.stack.slice_thickness = NAN;
    refused(SL_CAUSE_NOT_FINITE, "thickness");
}

static void any_scale_within_the_limits_works(void **state) {
    (void)state;
    for (int power = -29; power <= 29; power += 29) {
        draw_box(pow(10, power));
        split_into(1, SL_STATUS_FINE);
        assert_near(split_volume() / pow(10, 3 * power), 4, 1e-12);
    }
}

static void bad_sizes_are_refused_unread(void **state) {
    (void)state;
    start_stack();
    refused(SL_CAUSE_EMPTY, "no contours");
    start_contour();
    refused(SL_CAUSE_EMPTY, "no points");
    draw_box(1);
    drawing.offsets[2] = 3;
    refused(SL_CAUSE_DEGENERATE, "contour 1 ends before");
    drawing.offsets[2] = INT64_MAX;
    refused(SL_CAUSE_LIMIT, "contour 1 has");
    drawing.stack.contour_count = 21;
    for (int c = 0; c <= 21; c++) {
        drawing.offsets[c] = (int64_t)c * SL_MAX_CONTOUR_POINTS;
    }
    refused(SL_CAUSE_LIMIT, "21000000 points");
    drawing.stack.contour_count = SL_MAX_STACK_CONTOURS + 1;
    refused(SL_CAUSE_LIMIT, "1000001 contours");
}

static void repeats_share_a_place(void **state) {
    (void)state;
    draw_box(1);
    ADD_POLYGON(2, {-1, -1}, {1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}, {-1, -1});
    ADD_POLYGON(0, {1, 1}, {1, -1}, {-1, -1}, {-1, 1});
    const sl_tube *tube = split_into(1, SL_STATUS_FINE);
    assert_int_equal(tube->ring_count, 3);
    const int twins[] = {8, 9, 9, 11, 12, 8, 8, 2, 1, 0, 3};
    assert_memory_equal(drawing.tubes.twins + 8, twins, sizeof twins);
}

static void points_far_closer_than_the_edges_are_merged(void **state) {
    (void)state;
    const double distances[] = {1e-8, 1e-6, 1e-3};
    for (int k = 0; k < 3; k++) {
        start_stack();
        for (int z = 0; z < 2; z++) {
            start_contour();
            for (int i = 1; i <= 3 * 60; i++) { /* one cluster lies across the start */
                div_t at = div(i, 3);
                double angle = at.quot * SL_PI / 30 + at.rem * distances[k] / 10;
                add_point(10 * cos(angle), 10 * sin(angle), z);
            }
        }
        bool merges = k < 2;
        assert_int_equal(split_into(1, SL_STATUS_FINE)->rings->count, merges ? 60 : 180);
        assert_near(drawing.tubes.merged, merges ? 2 * distances[k] : 0, distances[k] / 100);
    }
}

static void an_empty_contour_is_named(void **state) {
    (void)state;
    draw_box(1);
    start_contour();
    split_into(1, SL_STATUS_WARNING);
    assert_true(noted(SL_CAUSE_EMPTY, "contour 2"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_numbers_are_named),
        cmocka_unit_test(any_scale_within_the_limits_works),
        cmocka_unit_test(bad_sizes_are_refused_unread),
        cmocka_unit_test(repeats_share_a_place),
        cmocka_unit_test(points_far_closer_than_the_edges_are_merged),
        cmocka_unit_test(an_empty_contour_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
