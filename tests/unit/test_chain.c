#include "drawing.h"

typedef sl_vec path(double t);

static sl_vec arc(double t) {
    return (sl_vec){30 * cos(t), 0, 30 * sin(t)};
}

static sl_vec helix(double t) {
    return (sl_vec){30 * cos(t), 1.2 * t, 30 * sin(t)};
}

/* Its legs lie closer to each other than its sections do. */
static sl_vec hairpin(double t) {
    double angle = fmin(fmax(t, 0), SL_PI);
    return (sl_vec){4 * cos(angle), 0, 4 * sin(angle) - 25 * fabs(t - angle)};
}

static void add_section(path *course, double t, double radius, double winding) {
    sl_vec along = sl_vec_unit(sl_vec_sub(course(t + 1e-6), course(t - 1e-6)));
    sl_plane plane = sl_plane_across(course(t), along);
    start_contour();
    for (int i = 0; i < 12; i++) {
        double angle = winding * SL_PI * i / 6;
        sl_vec p = sl_plane_lift(&plane, (sl_xy){radius * cos(angle), radius * sin(angle)});
        add_point(p.x, p.y, p.z);
    }
}

/* Draws `count` sections in random order, and checks that they come out along the course. */
static void finds_the_order(path *course, double from, double to, int count, int walls) {
    int order[2000];
    for (uint64_t trial = 0; trial < (count > 100 ? 1 : 20); trial++) {
        uint64_t seed = trial;
        for (int i = 0; i < count; i++) {
            int other = sl_random_int(&seed, 0, i);
            order[i] = i;
            order[i] = order[other];
            order[other] = i;
        }
        start_stack();
        for (int k = 0; k < count * walls; k++) {
            add_section(course, from + (to - from) * order[k % count] / (count - 1),
                        k < count ? 3 : 2, sl_random_int(&seed, 0, 1) ? 1 : -1);
        }
        const sl_tube *tube = split_into(walls, SL_STATUS_FINE) + walls - 1;
        assert_false(drawing.tubes.parallel);
        require(tube->ring_count == count);
        for (const sl_ring *ring = tube->rings + 1; ring < tube->rings + count; ring++) {
            assert_int_equal(abs(order[ring->contour % count] - order[ring[-1].contour % count]),
                             1);
            sl_vec step = sl_vec_sub(ring->centre, ring[-1].centre);
            assert_true(sl_vec_dot(step, ring->normal) > 0 &&
                        sl_vec_dot(step, ring[-1].normal) > 0);
        }
    }
}

static void shuffled_bends(void **state) {
    (void)state;
    finds_the_order(arc, 0, 0.5, 7, 1);
    finds_the_order(arc, 0, SL_PI, 4, 1);
    finds_the_order(arc, 0, SL_PI, 2000, 1);
    finds_the_order(arc, 0, 5.2, 30, 1);
    finds_the_order(helix, 0, 8 * SL_PI, 60, 1);
    finds_the_order(hairpin, -SL_PI, 2 * SL_PI, 19, 1);
}

static void shuffled_pipes(void **state) {
    (void)state;
    finds_the_order(arc, 0, 0.5, 7, 2);
    finds_the_order(arc, 0, SL_PI, 19, 2);
}

static sl_vec trefoil(double t) {
    return (sl_vec){10 * sin(t) + 20 * sin(2 * t), 10 * cos(t) - 20 * cos(2 * t), -10 * sin(3 * t)};
}

static void check_loop(const sl_tube *tube, int count) {
    require(tube->loop && tube->ring_count == count + 1);
    const sl_ring *last = &tube->rings[count];
    assert_memory_equal(last->points, tube->rings->points, 12 * sizeof(sl_vec));
    assert_int_equal(last->sources[0] / 12, last->contour);
    assert_near(sl_vec_length(tube->extension[0]) + sl_vec_length(tube->extension[1]), 0, 0);
    for (const sl_ring *ring = tube->rings + 1; ring <= last; ring++) {
        assert_int_equal(ring->contour, ring[-1].contour + 1);
        sl_vec step = sl_vec_sub(ring->centre, ring[-1].centre);
        assert_true(sl_vec_dot(step, ring->normal) > 0 && sl_vec_dot(step, ring[-1].normal) > 0);
    }
}

/* The repeat runs the other way, and is off by rounding. */
static void closes(path *course, int count, int walls) {
    start_stack();
    drawing.options.caps = SL_CAPS_SLAB;
    for (int wall = 0; wall < walls; wall++) {
        for (int k = 0; k < count; k++) {
            add_section(course, 2 * SL_PI * k / count, 3 - wall, 1);
        }
        add_section(course, 0, 3 - wall + 1e-4, -1);
    }
    const sl_tube *tubes = split_into(walls, SL_STATUS_FINE);
    for (int wall = 0; wall < walls; wall++) {
        check_loop(&tubes[wall], count);
    }
    assert_near(drawing.tubes.merged, 1e-4, 1e-9);
    assert_int_equal(count_left_out(), 0);
}

static void a_ring_ends_where_it_starts(void **state) {
    (void)state;
    for (int count = 4; count <= 12; count++) {
        closes(arc, count, 1);
        closes(arc, count, 2);
        closes(trefoil, 2 * count, 1);
    }
}

static void a_copy_closes_nothing_unless_the_tube_comes_round(void **state) {
    (void)state;
    const int degrees[][6] = {{0, 45, 90, 135, 180, 0}, {0, 0, 72, 144, 216, 288}};
    for (int k = 0; k < 2; k++) {
        start_stack();
        for (int c = 0; c < 6; c++) {
            add_section(arc, degrees[k][c] * SL_PI / 180, 3, 1);
        }
        const sl_tube *tube = split_into(1, SL_STATUS_FINE);
        assert_false(tube->loop);
        assert_int_equal(tube->ring_count, 5);
    }
}

static void sections_on_no_one_path_are_named(void **state) {
    (void)state;
    start_stack();
    for (int k = 0; k < 7; k++) {
        add_section(arc, k * SL_PI / 6, 3, 1);
    }
    ADD_POLYGON(0, {-1, 50}, {1, 50}, {0, 52});
    split_into(2, SL_STATUS_WARNING);
    assert_true(noted(SL_CAUSE_DEGENERATE, "contour 7"));
}

static void straight_open_sections_are_ordered_and_directed(void **state) {
    (void)state;
    start_stack();
    drawing.options.open = true;
    for (int k = 0; k < 11; k++) {
        sl_vec at = arc(k * 4 % 11 * 0.3);
        double y = k % 3 ? 10 + 3 * k : -10 - 3 * k;
        ADD_POLYGON(at.z, {at.x, y}, {at.x, 0}, {at.x, -y / 3});
    }
    const sl_tube *tube = split_into(1, SL_STATUS_FINE);
    require(tube->ring_count == 11);
    for (int r = 0; r < 11; r++) {
        assert_int_equal(tube->rings[r].contour * 4 % 11, r);
        assert_true(tube->rings[r].points[0].y < tube->rings[r].points[2].y);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shuffled_bends),
        cmocka_unit_test(shuffled_pipes),
        cmocka_unit_test(a_ring_ends_where_it_starts),
        cmocka_unit_test(a_copy_closes_nothing_unless_the_tube_comes_round),
        cmocka_unit_test(sections_on_no_one_path_are_named),
        cmocka_unit_test(straight_open_sections_are_ordered_and_directed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
