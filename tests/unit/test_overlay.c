#include "base/sort.h"
#include "drawing.h"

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
        cmocka_unit_test(edges_that_all_but_coincide_lose_no_area),
        cmocka_unit_test(scribbles_keep_what_they_enclose_an_odd_number_of_times),
        cmocka_unit_test(points_in_no_order_are_refused),
        cmocka_unit_test(mended_contours_that_overlap_always_merge),
        cmocka_unit_test(a_lattice_of_crossings_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
