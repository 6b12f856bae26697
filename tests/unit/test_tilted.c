#include "drawing.h"

/* A square on a plane through the line x = -100, z = 0. */
static void add_leaning(double angle, double x, double half) {
    int first = drawn_points();
    add_square(x, 0, 0, half);
    for (sl_vec *p = drawing.points + first; p < drawing.points + drawn_points(); p++) {
        *p = (sl_vec){(100 + p->x) * cos(angle) - 100, p->y, (100 + p->x) * sin(angle)};
    }
}

static void a_shuffled_fan_keeps_islands_and_holes_on_their_planes(void **state) {
    (void)state;
    start_stack();
    for (int k = 0; k < 15; k++) {
        int slice = k * 2 % 5;
        add_leaning(0.05 * slice, k % 3 == 2 ? 30 : 0, k % 3 ? 4 : 10);
    }
    const sl_tube *tubes = split_into(3, SL_STATUS_FINE);
    assert_false(drawing.tubes.parallel);
    assert_int_equal(tubes[0].sign + tubes[1].sign + tubes[2].sign, 1);
    for (int t = 0; t < 3; t++) {
        require(tubes[t].ring_count == 5);
        for (int r = 0; r < 5; r++) {
            assert_near(tubes[t].rings[r].normal.x, -sin(0.05 * r), 1e-12);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shuffled_fan_keeps_islands_and_holes_on_their_planes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
