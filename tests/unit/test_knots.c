/* Sets of knots, against plain searches. */
#include "check.h"
#include "reference.h"
#include "spline/knots.h"

enum {
    MOST = 60
};

/* The knot in the window that is nearest its anchor, in any period; or NaN. */
static double nearest_inside(sl_knots knots, sl_window window) {
    double best = NAN;
    for (int i = -knots.count; i < 2 * knots.count; i++) {
        double knot = sl_cyclic(knots.values, knots.count, i);
        if (knot >= window.low && knot <= window.high &&
            !(fabs(best - window.anchor) <= fabs(knot - window.anchor))) {
            best = knot;
        }
    }
    return best;
}

static sl_knots random_set(uint64_t *seed, double *values) {
    int count = sl_random_int(seed, 1, MOST);
    random_steps(seed, count, 20, values);
    sl_rotate(values, count, sizeof *values,
              sl_parameters_wrap(values, count, sl_snap(sl_random_real(seed, 0, 1))));
    return (sl_knots){count, values};
}

static void windows_find_their_knots_round_the_seam(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 500; trial++) {
        double values[2][MOST];
        sl_knots knots = random_set(&seed, values[0]);
        sl_knots row = random_set(&seed, values[1]);
        sl_window items[MOST];
        double lacking[MOST];
        int count = 0;
        for (int i = 0, cursor = -1; i < row.count; i++) {
            items[i] = sl_window_closed(row.values, row.count, i, 2 + trial % 2, 0.9);
            double expected = nearest_inside(knots, items[i]);
            if (isnan(expected)) {
                expected = lacking[count++] = items[i].anchor;
            }
            assert_near(sl_knots_choose(knots, items[i], false, &cursor), expected, 0);
        }
        sl_windows unserved = sl_knots_unserved(knots, (sl_windows){row.count, items});
        require(unserved.count == count);
        for (int i = 0; i < count; i++) {
            assert_near(unserved.items[i].anchor, lacking[i], 0);
        }
    }
}

static void piegl_takes_only_the_nearest_knot(void **state) {
    (void)state;
    sl_knots knots = {2, (double[]){0.375, 0.75}};
    sl_window window = {0.4375, 0.5, 0.875};
    assert_near(sl_knots_choose(knots, window, false, &(int){-1}), 0.75, 0);
    assert_near(sl_knots_choose(knots, window, true, &(int){-1}), 0.5, 0);
}

static void a_union_rises_and_has_each_knot_once(void **state) {
    (void)state;
    sl_knots sets[2] = {{4, (double[]){0, 0.2, 0.3, 0.9}}, {3, (double[]){0.1, 0.3, 0.5}}};
    const double expected[] = {0, 0.1, 0.2, 0.3, 0.5, 0.9};
    for (int first = 0; first < 2; first++) {
        double values[7];
        assert_int_equal(sl_knots_merge(sets[first], sets[!first], values).count, 6);
        assert_memory_equal(values, expected, sizeof expected);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(windows_find_their_knots_round_the_seam),
        cmocka_unit_test(piegl_takes_only_the_nearest_knot),
        cmocka_unit_test(a_union_rises_and_has_each_knot_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
