#include "drawing.h"

/* A point of a shaft's profile. */
typedef struct {
    double z, radius;
} turn;

static void draw(const turn *profile, size_t count) {
    start_stack();
    for (size_t i = 0; i < count; i++) {
        add_circle(0, profile[i].z, profile[i].radius);
    }
}

#define DRAW(...)                                                                                  \
    draw((const turn[]){__VA_ARGS__}, sizeof((const turn[]){__VA_ARGS__}) / sizeof(turn))

/* The volume, over the area of a circle of radius 1 as add_circle() draws it. */
static double turned_volume(void) {
    return split_volume() / (24 * sin(SL_PI / 24));
}

/* Of contours that add_circle() drew. */
static void shuffle(uint64_t *seed) {
    for (int i = 1; i < (int)drawing.stack.contour_count; i++) {
        int other = sl_random_int(seed, 0, i);
        for (int k = 0; k < 48; k++) {
            sl_vec point = drawing.points[48 * i + k];
            drawing.points[48 * i + k] = drawing.points[48 * other + k];
            drawing.points[48 * other + k] = point;
        }
    }
}

static void gives_in_any_order(int tubes, double volume) {
    for (uint64_t seed = 0, trial = 0; trial < 20; trial++, shuffle(&seed)) {
        split_into(tubes, SL_STATUS_FINE);
        assert_near(turned_volume(), volume, 1e-6);
        assert_int_equal(count_left_out(), 0);
    }
}

static void a_shoulder_is_two_tubes_that_meet(void **state) {
    (void)state;
    DRAW({0, 10}, {20, 10}, {20, 6}, {40, 6});
    const sl_tube *tubes = split_into(2, SL_STATUS_FINE);
    assert_int_equal(tubes[1].first_slice, 2);
    assert_int_equal(tubes[1].parent, -1);
    assert_true(!tubes[0].meets[0] && tubes[0].meets[1] && tubes[1].meets[0] && !tubes[1].meets[1]);
    assert_near(sl_vec_length(tubes[0].extension[1]) + sl_vec_length(tubes[1].extension[0]), 0, 0);
    gives_in_any_order(2, 2720);
    drawing.even_odd = true;
    assert_int_equal(split_into(2, SL_STATUS_FINE)[1].sign, -1);
}

static void random_shafts_with_and_without_a_bore(void **state) {
    (void)state;
    for (uint64_t trial = 0; trial < 200; trial++) {
        uint64_t seed = trial;
        start_stack();
        int steps = sl_random_int(&seed, 1, 4);
        int bore = (int)(trial % 2);
        double volume = 0;
        double z = 0;
        for (int k = 0, pick = sl_random_int(&seed, 0, 6); k <= steps; k++) {
            double radius = 3 + 2 * ((pick + k * (1 + (int)trial % 6)) % 7); /* none comes twice */
            double length = sl_random_real(&seed, 2, 30);
            for (int end = 0; end < 2; end++) {
                add_circle(0, z + end * length, radius);
                if (bore && (end || k == 0)) {
                    add_circle(0, z + end * length, 1);
                }
            }
            volume += (radius * radius - bore) * length;
            z += length;
        }
        shuffle(&seed);
        split_into((steps + 1) * (1 + bore), SL_STATUS_FINE);
        assert_near(turned_volume(), volume, 1e-6);
    }
}

static void collars_tapers_and_stepped_bores(void **state) {
    (void)state;
    DRAW({0, 6}, {20, 6}, {20, 10}, {25, 10}, {25, 6}, {60, 6});
    gives_in_any_order(3, 36 * 55 + 500);
    DRAW({0, 12}, {20, 10}, {20, 6}, {40, 4});
    gives_in_any_order(2, 2440 + 520);
    DRAW({0, 10}, {20, 10}, {40, 10}, {0, 3}, {20, 3}, {20, 5}, {40, 5});
    gives_in_any_order(4, 4000 - 180 - 500);
    DRAW({0, 10}, {40, 10}, {0, 3}, {20, 3}, {20, 5}, {40, 5}); /* no outer wall at the step */
    gives_in_any_order(4, 4000 - 180 - 500);
    DRAW({0, 10}, {20, 10}, {20, 8}, {50, 8}, {0, 3}, {20, 3}, {30, 3}, {30, 5}, {30, 8}, {50, 5});
    gives_in_any_order(6, 2000 + 1920 - 270 - 500);
}

static void holes_stay_holes(void **state) {
    (void)state;
    DRAW({0, 10}, {20, 10}, {20, 6}, {40, 10}, {40, 6});
    gives_in_any_order(2, 4000 - 36 * 30);
    DRAW({0, 10}, {20, 10}, {20, 6}, {40, 10});
    gives_in_any_order(2, 4000 - 36 * 20);
    /* Each bore of this cone has the size of the next outer wall. */
    DRAW({0, 10}, {0, 8}, {10, 8}, {10, 6}, {20, 6}, {20, 4});
    gives_in_any_order(2, 560);
}

static void only_the_given_order_tells_a_groove_from_a_cavity(void **state) {
    (void)state;
    DRAW({0, 10}, {20, 10}, {20, 6}, {25, 6}, {25, 10}, {60, 10});
    split_into(3, SL_STATUS_FINE);
    assert_near(turned_volume(), 5500 + 180, 1e-6);
    DRAW({0, 10}, {20, 10}, {20, 6}, {25, 10}, {25, 6}, {60, 10});
    assert_int_equal(split_into(2, SL_STATUS_WARNING)[1].sign, -1);
    assert_true(noted(SL_CAUSE_ASSUMED, "--nesting even-odd"));
}

static void sections_may_share_part_of_their_outline(void **state) {
    (void)state;
    start_stack();
    add_square(0, 0, 0, 10);
    add_square(0, 0, 5, 10);
    add_square(6, 0, 5, 4);
    add_square(6, 0, 8, 4);
    split_into(2, SL_STATUS_FINE);
    assert_near(split_volume(), 2000 + 192, 1e-9);
    start_stack();
    for (int k = 0; k < 2; k++) { /* a keyway with two ends */
        add_square(0, 0, 20 * k, 10);
        add_square(0, 0, 5 + 4 * k, 10);
        ADD_POLYGON(5 + 4 * k, {-10, -10}, {10, -10}, {10, -1}, {8, -1}, {8, 1}, {10, 1}, {10, 10},
                    {-10, 10});
    }
    split_into(3, SL_STATUS_FINE);
    assert_near(split_volume(), 8000 - 16, 1e-9);
}

static void a_step_on_the_last_plane_has_no_thickness_but_as_a_slab(void **state) {
    (void)state;
    DRAW({0, 6}, {20, 6}, {20, 10});
    split_into(1, SL_STATUS_WARNING);
    assert_true(noted(SL_CAUSE_ASSUMED, "contour 2 was taken as a step of no thickness"));
    assert_near(turned_volume(), 720, 1e-6);
    drawing.options.caps = SL_CAPS_SLAB;
    gives_in_any_order(2, 36 * 30 + 1000);
}

static void a_bent_tube_has_steps_too(void **state) {
    (void)state;
    DRAW({0, 10}, {1, 10}, {1, 6}, {2, 6}, {2, 8}, {3, 8});
    for (sl_vec *p = drawing.points; p < drawing.points + drawn_points(); p++) {
        *p = (sl_vec){(50 + p->x) * cos(p->z), p->y, (50 + p->x) * sin(p->z)};
    }
    for (uint64_t seed = 0, trial = 0; trial < 20; trial++, shuffle(&seed)) {
        const sl_tube *middle = split_into(3, SL_STATUS_FINE) + 1;
        assert_true(middle->meets[0] && middle->meets[1]);
        assert_near(ring_area(middle->rings), 36 * SL_PI, 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shoulder_is_two_tubes_that_meet),
        cmocka_unit_test(random_shafts_with_and_without_a_bore),
        cmocka_unit_test(collars_tapers_and_stepped_bores),
        cmocka_unit_test(holes_stay_holes),
        cmocka_unit_test(only_the_given_order_tells_a_groove_from_a_cavity),
        cmocka_unit_test(sections_may_share_part_of_their_outline),
        cmocka_unit_test(a_step_on_the_last_plane_has_no_thickness_but_as_a_slab),
        cmocka_unit_test(a_bent_tube_has_steps_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
