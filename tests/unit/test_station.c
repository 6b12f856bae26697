#include "check.h"
#include "contour/station.h"

/* Square to a circle of radius 10. */
static sl_station on_arc(double angle) {
    return (sl_station){.centre = {10 * cos(angle), 10 * sin(angle), 0},
                        .normal = {-sin(angle), cos(angle), 0},
                        .radius = 1};
}

static void a_step_along_an_arc_costs_about_its_length(void **state) {
    (void)state;
    sl_station a = on_arc(0);
    sl_station b = on_arc(0.2);
    assert_near(sl_station_cost(&a, &b), 2, 0.01);
    assert_near(sl_station_cost(&b, &a), sl_station_cost(&a, &b), 1e-12);
    b.centre.z = 4;
    assert_true(sl_station_cost(&a, &b) > 100);
    b = on_arc(SL_PI);
    assert_true(isinf(sl_station_cost(&a, &b)));
}

static void a_tube_cannot_double_back(void **state) {
    (void)state;
    assert_true(sl_stations_passable((sl_station[]){on_arc(0), on_arc(1), on_arc(2)}, 3));
    assert_false(sl_stations_passable((sl_station[]){on_arc(0), on_arc(2), on_arc(1)}, 3));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_along_an_arc_costs_about_its_length),
        cmocka_unit_test(a_tube_cannot_double_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
