#include "drawing.h"

static void draw_heights(const double *heights, int count) {
    start_stack();
    drawing.options.caps = SL_CAPS_SLAB;
    for (int i = 0; i < count; i++) {
        add_square(0, 0, heights[i], 5);
    }
}

static void reaches(const sl_tube *tube, double below, double above) {
    assert_near(tube->extension[0].z, -below, 1e-12);
    assert_near(tube->extension[1].z, above, 1e-12);
}

static void slabs_follow_the_local_spacing(void **state) {
    (void)state;
    draw_heights((const double[]){0, 1, 2, 3, 8, 13}, 6);
    reaches(split_into(1, SL_STATUS_FINE), 0.5, 2.5);
    drawing.options.caps = SL_CAPS_FLAT;
    reaches(split_into(1, SL_STATUS_FINE), 0, 0);
    draw_heights((const double[]){0, 3, 6, 9, 30}, 5);
    reaches(split_into(1, SL_STATUS_FINE), 1.5, 1.5);
    draw_heights((const double[]){0, 30}, 2);
    reaches(split_into(1, SL_STATUS_FINE), 15, 15);
    drawing.stack.slice_thickness = 2;
    reaches(split_into(1, SL_STATUS_FINE), 1, 1);
}

static void a_pole_is_not_drawn_out(void **state) {
    (void)state;
    draw_heights((const double[]){0, 2}, 2);
    ADD_POLYGON(4, {0, 0});
    reaches(split_into(1, SL_STATUS_FINE), 1, 0);
}

static void a_lone_contour_is_a_prism(void **state) {
    (void)state;
    draw_heights((const double[]){7}, 1);
    split_into(1, SL_STATUS_WARNING);
    assert_true(noted(SL_CAUSE_ASSUMED, "contour 0"));
    drawing.stack.slice_thickness = 3;
    reaches(split_into(1, SL_STATUS_FINE), 1.5, 1.5);
}

static void parts_stay_apart_and_lend_their_spacing(void **state) {
    (void)state;
    draw_heights((const double[]){0, 20, 2, 40, 22}, 5);
    drawing.stack.parts = (const int32_t[]){-4, 7, -4, 9, 7};
    const sl_tube *tubes = split_into(3, SL_STATUS_FINE);
    for (int t = 0; t < 3; t++) {
        reaches(&tubes[t], 1, 1);
    }
    assert_near(split_volume(), 1000, 1e-9);
}

static void caps_meet_in_one_plane_despite_sloppy_heights(void **state) {
    (void)state;
    draw_heights((const double[]){0, 3}, 2);
    for (int z = 6; z < 10; z += 3) {
        add_square(-3, 0, z - 0.004, 1);
        add_square(3, 0, z + 0.004, 1.1);
    }
    const sl_tube *tubes = split_into(3, SL_STATUS_FINE);
    for (int t = 1; t < 3; t++) {
        assert_near(tubes[t].rings->centre.z + tubes[t].extension[0].z, 3 + tubes->extension[1].z,
                    1e-12);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slabs_follow_the_local_spacing),
        cmocka_unit_test(a_pole_is_not_drawn_out),
        cmocka_unit_test(a_lone_contour_is_a_prism),
        cmocka_unit_test(parts_stay_apart_and_lend_their_spacing),
        cmocka_unit_test(caps_meet_in_one_plane_despite_sloppy_heights),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
