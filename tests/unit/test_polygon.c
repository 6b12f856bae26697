/* The search for a crossing, against comparing every pair of edges. */
#include "check.h"
#include "kernels/polygon.h"
#include "reference.h"

enum {
    MOST = 700
};

static void it_finds_a_crossing_exactly_when_there_is_one(void **state) {
    (void)state;
    uint64_t seed = 1;
    int crossing = 0;
    for (int trial = 0; trial < 400; trial++) {
        static double x[MOST + SL_POLYGON_PADDING];
        static double y[MOST + SL_POLYGON_PADDING];
        static double boxes[2 * MOST];
        int count = sl_random_int(&seed, 4, trial % 2 ? MOST : 30);
        for (int i = 0; i < count; i++) {
            double radius = sl_random_real(&seed, 1, 1 + 12.0 / count);
            x[i] = radius * cos(2 * SL_PI * i / count);
            y[i] = radius * sin(2 * SL_PI * i / count);
        }
        double jump = trial % 3 ? 20.0 / count : 2;
        int moved = sl_random_int(&seed, 0, count - 1);
        x[moved] += sl_random_real(&seed, -jump, jump);
        x[count] = x[0];
        y[count] = y[0];
        bool expected = reference_polygon_crosses(x, y, count);
        int pair = (int)sl_polygon_crossing((sl_team){0}, (sl_polygon){x, y, boxes, count, 0});
        assert_int_equal(pair >= 0, expected);
        assert_true(pair < 0 || reference_edges_cross(x, y, pair / count, pair % count));
        crossing += expected;
    }
    assert_in_range(crossing, 30, 370);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_a_crossing_exactly_when_there_is_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
