#include "base/sort.h"
#include "drawing.h"

/* Lone slices 1 thick, so that the volume is the area. */
static void start_slice(void) {
    start_stack();
    drawing.stack.slice_thickness = 1;
}

/* A square of 400 with a hole of 64. */
static void draw_keyhole(double width, double winding) {
    double w = width / 2;
    double y = 4 * winding;
    start_slice();
    ADD_POLYGON(0, {10, w}, {10, 10}, {-10, 10}, {-10, -10}, {10, -10}, {10, -w}, {4, -w * winding},
                {4, -y}, {-4, -y}, {-4, y}, {4, y}, {4, w * winding});
}

static void rotate_start(void) {
    sl_vec first = drawing.points[0];
    memmove(drawing.points, drawing.points + 1, (drawn_points() - 1) * sizeof first);
    drawing.points[drawn_points() - 1] = first;
}

static void keyholes_from_any_start_and_winding(void **state) {
    (void)state;
    for (int kind = 0; kind < 6; kind++) {
        double width = (const double[]){0, 0.2, -0.01}[kind / 2];
        draw_keyhole(width, kind % 2 ? -1 : 1);
        for (int start = 0; start < 12; start++, rotate_start()) {
            const sl_tube *tubes = split_into(2, width == 0 ? SL_STATUS_FINE : SL_STATUS_WARNING);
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

static void a_bent_channel_is_said_but_no_warning(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {10, 10}, {-10, 10}, {-10, -10}, {10, -10}, {10, 10}, {9.95, 9.9}, {7, 2},
                {4, 4}, {4, -4}, {-4, -4}, {-4, 4}, {4, 4}, {7, 2}, {9.95, 9.9});
    split_into(2, SL_STATUS_FINE);
    assert_near(split_volume(), 336, 1e-9);
    assert_true(noted(SL_CAUSE_LEFT_OUT, "channel of contour 0"));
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

static void a_crossed_trailing_edge_keeps_its_points(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {100, -0.1}, {98, 0.2}, {30, 9}, {0, 0}, {30, -5}, {98, -0.2}, {100, 0.1});
    for (int start = 0; start < 7; start++, rotate_start()) {
        assert_int_equal(split_into(1, SL_STATUS_WARNING)->rings->count, 7);
        assert_true(noted(SL_CAUSE_MENDED, "contour 0 touches or crosses"));
        assert_near(split_volume(), 700.2, 1e-9);
    }
}

static void lobes_that_cancel_become_two_solids(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {0, 0}, {4, 2}, {4, 0}, {0, 2});
    split_into(2, SL_STATUS_WARNING);
    assert_near(split_volume(), 4, 1e-9);
    assert_int_equal(count_left_out(), 0);
}

static void a_spike_is_cut_off_and_named(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {0, 0}, {2, 0}, {2, 2}, {5, 5}, {2, 2}, {0, 2});
    for (int start = 0; start < 6; start++, rotate_start()) {
        split_into(1, SL_STATUS_WARNING);
        assert_true(noted(SL_CAUSE_LEFT_OUT, "1 of the 6 points of contour 0"));
    }
}

/* By the stretches that lie inside along 4,000 lines across the stack's only contour. */
static double odd_area(double low, double high) {
    const sl_vec *points = drawing.points;
    double step = (high - low) / 4000;
    double area = 0;
    for (int line = 0; line < 4000; line++) {
        double y = low + (line + 0.5) * step;
        double cuts[32];
        size_t count = 0;
        for (int i = 0; i < drawn_points(); i++) {
            sl_vec a = points[i];
            sl_vec b = points[(i + 1) % drawn_points()];
            if ((a.y < y) != (b.y < y)) {
                cuts[count++] = sl_vec_mix(a, b, (y - a.y) / (b.y - a.y)).x;
            }
        }
        sl_sort_doubles(cuts, count);
        for (size_t k = 1; k < count; k += 2) {
            area += step * (cuts[k] - cuts[k - 1]);
        }
    }
    return area;
}

/* Corners lie on edges here, but for rounding. GEOS 3.11 drops a face of 0.06 from their union. */
static void edges_that_all_but_coincide_lose_no_area(void **state) {
    (void)state;
    start_slice();
    drawing.options.tolerance = 1e-6;
    ADD_POLYGON(0, {1.9, 1.6}, {0.6, 1.7}, {0, 1.4}, {1, 0.1}, {0.4, 0.3}, {1.8, 0.1}, {0.5, 1.9},
                {0.7, 1.7}, {1.6, 0.3}, {1.4, 0.7}, {0.4, 0.1}, {1.3, 0.7}, {0.4, 0.4}, {0.3, 0.4},
                {1.2, 0.4}, {1.9, 1.8}, {1.8, 0.8}, {1.9, 0}, {1.6, 0.2}, {0.4, 2}, {1.4, 0.5},
                {0.6, 0});
    assert_int_equal(try_split(), SL_OK);
    assert_near(split_volume(), odd_area(0, 2), 1e-3);
    assert_int_equal(count_left_out(), 2); /* the tips of two spikes */
}

static void scribbles_keep_what_they_enclose_an_odd_number_of_times(void **state) {
    (void)state;
    for (uint64_t trial = 0; trial < 40; trial++) {
        uint64_t seed = trial;
        start_slice();
        drawing.options.tolerance = 1e-6; /* so that no two strokes pass for a channel */
        start_contour();
        for (int i = sl_random_int(&seed, 5, 20); i > 0; i--) {
            double x = sl_random_real(&seed, 0, 1);
            add_point(x, sl_random_real(&seed, 0, 1), 0);
        }
        assert_int_equal(try_split(), SL_OK);
        assert_near(split_volume(), odd_area(0, 1), 1e-4);
    }
}

static void points_in_no_order_are_refused(void **state) {
    (void)state;
    uint64_t seed = 3;
    start_slice();
    start_contour();
    for (int i = 0; i < 20000; i++) {
        add_point(sl_random_real(&seed, 0, 1), sl_random_real(&seed, 0, 1), 0);
    }
    assert_int_equal(try_split(), SL_ERROR_INPUT);
    assert_true(noted(SL_CAUSE_LIMIT, "contour 0 is too tangled"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keyholes_from_any_start_and_winding),
        cmocka_unit_test(a_c_stays_a_c),
        cmocka_unit_test(slits_and_necks_are_no_keyholes),
        cmocka_unit_test(a_bent_channel_is_said_but_no_warning),
        cmocka_unit_test(thousands_of_keyholes_in_one_contour),
        cmocka_unit_test(a_crossed_trailing_edge_keeps_its_points),
        cmocka_unit_test(lobes_that_cancel_become_two_solids),
        cmocka_unit_test(a_spike_is_cut_off_and_named),
        cmocka_unit_test(edges_that_all_but_coincide_lose_no_area),
        cmocka_unit_test(scribbles_keep_what_they_enclose_an_odd_number_of_times),
        cmocka_unit_test(points_in_no_order_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
