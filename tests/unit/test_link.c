#include "drawing.h"

static void draw_column(double x, double half, int from, int to) {
    for (int z = from; z <= to; z++) {
        add_square(x, 0, z, half);
    }
}

static void branches_meet_halfway(void **state) {
    (void)state;
    start_stack();
    draw_column(0, 10, 0, 1);
    draw_column(-5, 4, 2, 3);
    draw_column(5, 4, 2, 3);
    draw_column(0, 10, 4, 5);
    const sl_tube *tubes = split_into(4, SL_STATUS_FINE);
    assert_near(split_volume(), 3 * 400 + 2 * 128, 1e-9);
    assert_near(tubes[0].extension[0].z, 0, 0);
    assert_near(tubes[0].extension[1].z, 0.5, 1e-12);
    assert_true(tubes[0].meets[1] && !tubes[0].meets[0]);
    assert_near(tubes[1].extension[0].z, -0.5, 1e-12);
    assert_true(tubes[1].meets[0]);
}

static void specks_cut_no_tube(void **state) {
    (void)state;
    start_stack();
    draw_column(0, 10, 0, 1);
    draw_column(0, 9, 2, 4);
    add_square(9.6, 0, 2, 0.3);
    add_square(0, 0, 3, 0.5);
    const sl_tube *tubes = split_into(3, SL_STATUS_FINE);
    assert_int_equal(tubes[0].ring_count, 5);
    assert_int_equal(tubes[2].sign, -1);
    assert_true(tubes[2].parent == 0 && !tubes[2].meets[0]);
    assert_near(tubes[2].extension[1].z - tubes[2].extension[0].z, 1, 1e-12);
}

static void a_hole_that_opens_cuts_its_solid(void **state) {
    (void)state;
    start_stack();
    draw_column(0, 10, 0, 1);
    draw_column(0, 4, 0, 1);
    for (int z = 2; z < 4; z++) {
        ADD_POLYGON(z, {10, 4}, {10, 10}, {-10, 10}, {-10, -10}, {10, -10}, {10, -4}, {-4, -4},
                    {-4, 4});
    }
    const sl_tube *tubes = split_into(3, SL_STATUS_FINE);
    assert_near(split_volume(), 1.5 * (336 + 288), 1e-9);
    assert_true(tubes[0].meets[1] && tubes[1].meets[1] && tubes[2].meets[0]);
}

static void a_hole_under_a_dome_cuts_no_tube(void **state) {
    (void)state;
    start_stack();
    draw_column(0, 10, 0, 1);
    draw_column(0, 9, 0, 1);
    add_square(0, 0, 2, 5);
    const sl_tube *tubes = split_into(2, SL_STATUS_FINE);
    assert_int_equal(tubes[0].ring_count, 3);
    assert_false(tubes[1].meets[1]);
}

static void distant_blobs_beside_another_tube_stay_apart(void **state) {
    (void)state;
    start_stack();
    draw_column(0, 2, 0, 2);
    draw_column(30, 2, 3, 5);
    draw_column(-30, 2, 0, 5);
    split_into(3, SL_STATUS_FINE);
    assert_near(split_volume(), 160, 1e-9);
}

static void thin_slanted_tubes_stay_whole(void **state) {
    (void)state;
    for (int pipe = 0; pipe < 2; pipe++) {
        start_stack();
        for (int k = 0; k < 6; k++) {
            add_square(3 * k, 0, 3 * k, 1);
            add_square(3 * k, pipe ? 0 : 20, 3 * k, 0.5);
        }
        assert_int_equal(split_into(2, SL_STATUS_FINE)[1].ring_count, 6);
    }
}

static void unlike_shapes_are_not_joined(void **state) {
    (void)state;
    start_stack();
    draw_column(50, 2, 0, 1);
    add_square(0, 0, 0, 20);
    add_square(15, 15, 1, 1);
    split_into(3, SL_STATUS_FINE);
}

static void each_pole_finds_its_tube(void **state) {
    (void)state;
    start_stack();
    for (int x = 0; x <= 20; x += 20) {
        draw_column(x, 4, 1, 3);
        ADD_POLYGON(4, {x - 1, 0}, {x, 0}, {x + 1, 0});
    }
    add_square(0, 0, 1, 2);
    ADD_POLYGON(2, {0, 0});
    const sl_tube *tubes = split_into(3, SL_STATUS_FINE);
    for (int t = 0; t < 3; t++) {
        const sl_ring *last = &tubes[t].rings[tubes[t].ring_count - 1];
        assert_true(last->pole);
        assert_near(last->centre.x, tubes[t].rings->centre.x, 1e-12);
        assert_near(last->centre.z, tubes[t].sign > 0 ? 4 : 2, 1e-12);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(branches_meet_halfway),
        cmocka_unit_test(specks_cut_no_tube),
        cmocka_unit_test(a_hole_that_opens_cuts_its_solid),
        cmocka_unit_test(a_hole_under_a_dome_cuts_no_tube),
        cmocka_unit_test(distant_blobs_beside_another_tube_stay_apart),
        cmocka_unit_test(thin_slanted_tubes_stay_whole),
        cmocka_unit_test(unlike_shapes_are_not_joined),
        cmocka_unit_test(each_pole_finds_its_tube),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
