/* Spikes and necks of no width, whose two sides have different points. */
#include "drawing.h"

static void a_spike_with_a_point_on_one_side_is_cut_off(void **state) {
    (void)state;
    start_stack();
    for (int z = 0; z < 2; z++) {
        ADD_POLYGON(z, {20.8, 6.3}, {30.8, 6.3}, {30.8, 16.3}, {32.8, 18.3}, {31.8, 17.3},
                    {20.8, 17.3});
    }
    const sl_tube *tube = split_into(1, SL_STATUS_FINE);
    assert_int_equal(tube->rings->count, 5);
    assert_near(split_volume(), 110.5, 1e-9);
}

static void a_neck_parts_two_rings(void **state) {
    (void)state;
    start_stack();
    for (int z = 0; z < 2; z++) {
        ADD_POLYGON(z, {0.1, 0.3}, {10.1, 10.3}, {0.1, 10.3}, {6.1, 6.3}, {4.1, 4.3}, {-5.9, 0.3});
    }
    split_into(2, SL_STATUS_FINE);
    assert_near(split_volume(), 20 + 12, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_spike_with_a_point_on_one_side_is_cut_off),
        cmocka_unit_test(a_neck_parts_two_rings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
