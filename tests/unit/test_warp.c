#include "drawing.h"

static void add_saddle(double z, double radius, double warp) {
    int first = drawn_points();
    add_circle(0, z, radius);
    for (int i = 0; i < 48; i++) {
        drawing.points[first + i].z += warp * cos(i * SL_PI / 12);
    }
}

/* An ellipse, turned by `pitch` and wrapped round a cylinder about the y axis. */
static void add_wrapped(double radius, double length, double width, double pitch) {
    start_contour();
    for (int i = 0; i < 48; i++) {
        sl_xy at = {length * cos(i * SL_PI / 24), width * sin(i * SL_PI / 24)};
        double angle = (at.x * cos(pitch) - at.y * sin(pitch)) / radius;
        add_point(radius * sin(angle), at.x * sin(pitch) + at.y * cos(pitch), radius * cos(angle));
    }
}

static void is_one_tube_as_drawn(void) {
    const sl_tube *tube = split_into(1, SL_STATUS_FINE);
    assert_false(drawing.tubes.parallel);
    assert_int_equal(drawing.notes.causes, 0);
    require(tube->ring_count == (int)drawing.stack.contour_count);
    for (int r = 0; r < tube->ring_count; r++) {
        assert_int_equal(tube->rings[r].contour, r);
        assert_true(tube->rings[r].normal.z > 0);
    }
}

static void blades_of_any_width_keep_their_sections(void **state) {
    (void)state;
    const double radii[] = {20, 30, 50, 70, 90, 95, 99};
    const double chords[] = {23, 26, 30, 30, 22, 16, 7};
    for (int width = 2; width <= 6; width++) {
        start_stack();
        for (int k = 0; k < 7; k++) {
            add_wrapped(radii[k], chords[k] * width / 2, 4 - k / 2.0, atan(32 / radii[k]));
        }
        is_one_tube_as_drawn();
    }
}

static void a_wide_section_may_hang_below_a_narrow_one(void **state) {
    (void)state;
    start_stack();
    add_wrapped(20, 8, 8, 0);
    add_wrapped(29, 8, 8, 0);
    add_wrapped(30, 22, 22, 0);
    add_wrapped(40, 22, 22, 0);
    is_one_tube_as_drawn();
}

static void close_saddles_are_not_nested(void **state) {
    (void)state;
    start_stack();
    const double heights[] = {0, 10, 20, 21, 22};
    for (int k = 0; k < 5; k++) {
        add_saddle(heights[k], 10 - 1.5 * k, 4);
    }
    is_one_tube_as_drawn();
}

static void a_hole_on_the_same_sheet_stays_a_hole(void **state) {
    (void)state;
    start_stack();
    for (int radius = 30; radius <= 50; radius += 10) {
        add_wrapped(radius, 15, 15, 0);
        add_wrapped(radius, 9, 9, 0);
    }
    const sl_tube *hole = split_into(2, SL_STATUS_FINE) + 1;
    assert_int_equal(hole->sign, -1);
    assert_int_equal(hole->ring_count, 3);
}

static void a_slight_warp_is_told_from_rounding(void **state) {
    (void)state;
    start_stack();
    add_saddle(0, 10, 0.01);
    add_saddle(20, 10, 0.01);
    is_one_tube_as_drawn();
    start_stack();
    add_circle(0, 0, 10);
    add_circle(0, 20, 10);
    for (sl_vec *p = drawing.points; p < drawing.points + drawn_points(); p++) {
        p->z = round((p->z + 0.3 * p->x) * 50) / 50;
    }
    split_into(1, SL_STATUS_FINE);
    assert_true(drawing.tubes.parallel);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blades_of_any_width_keep_their_sections),
        cmocka_unit_test(a_wide_section_may_hang_below_a_narrow_one),
        cmocka_unit_test(close_saddles_are_not_nested),
        cmocka_unit_test(a_hole_on_the_same_sheet_stays_a_hole),
        cmocka_unit_test(a_slight_warp_is_told_from_rounding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
