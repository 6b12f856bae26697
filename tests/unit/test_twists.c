#include "drawing.h"

static void a_crossed_trailing_edge_keeps_its_points(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {100, -0.1}, {98, 0.2}, {30, 9}, {0, 0}, {30, -5}, {98, -0.2}, {100, 0.1});
    for (int start = 0; start < 7; start++, rotate_start()) {
        assert_int_equal(split_into(1, SL_STATUS_FINE)->rings->count, 7);
        assert_true(noted(SL_CAUSE_MENDED, "contour 0"));
        assert_near(split_volume(), 700.2, 1e-9);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crossed_trailing_edge_keeps_its_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
