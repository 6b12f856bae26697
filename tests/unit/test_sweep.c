#include "check.h"
#include "contour/contacts.h"
#include "contour/sweep.h"

static void crowded_edges_go_to_the_sweep(void **state) {
    (void)state;
    enum {
        COUNT = 20000
    };
    static sl_xy points[COUNT + 1];
    sl_arena arena = {0};
    for (int i = 0; i <= COUNT; i++) {
        double angle = 2 * SL_PI * (i % COUNT) / COUNT;
        points[i] = (sl_xy){(1 + i % 2 * 9) * cos(angle), (1 + i % 2 * 9) * sin(angle)};
    }
    sl_contacts found;
    require(sl_contacts_find(points, COUNT, 1, 64L * COUNT, &arena, &found) == SL_OK);
    assert_true(found.crowded);
    require(sl_contacts_first(points, COUNT, &arena, &found) == SL_OK);
    assert_int_equal(found.count, 0);
    points[17001] = (sl_xy){1.1 * points[17005].x, 1.1 * points[17005].y};
    require(sl_contacts_first(points, COUNT, &arena, &found) == SL_OK);
    assert_in_range(found.edges[0], 17000, 17001);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crowded_edges_go_to_the_sweep),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
