#include "base/random.h"
#include "check.h"
#include "contour/contacts.h"
#include "contour/sweep.h"

static int count_every_pair(const sl_xy *points, int count) {
    int contacts = 0;
    for (int a = 0; a < count; a++) {
        for (int b = a + 1; b < count; b++) {
            contacts += sl_contacts_between(points, count, a, b);
        }
    }
    return contacts;
}

/* On a small grid, so that edges often touch, overlap and stand upright. */
static void draw_walk(uint64_t *seed, sl_xy *points, int count) {
    points[0] = (sl_xy){sl_random_int(seed, -3, 3), sl_random_int(seed, -3, 3)};
    for (int i = 1; i < count; i++) {
        do {
            points[i] = (sl_xy){points[i - 1].x + sl_random_int(seed, -3, 3),
                                points[i - 1].y + sl_random_int(seed, -3, 3)};
        } while (sl_xy_distance(points[i], points[i - 1]) == 0 ||
                 (i == count - 1 && sl_xy_distance(points[i], points[0]) == 0));
    }
    points[count] = points[0];
}

static void known_pairs(void **state) {
    (void)state;
    const sl_xy square[] = {{0, 0}, {1, 0}, {2, 0}, {2, 2}, {0, 2}, {0, 0}};
    const sl_xy bow[] = {{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}};
    const sl_xy pinch[] = {{0, 0}, {2, 0}, {2, 2}, {1, 0}, {0, 2}, {0, 0}};
    const sl_xy fold[] = {{0, 0}, {2, 0}, {1, 0}, {0, 0}};
    assert_int_equal(count_every_pair(square, 5), 0);
    assert_int_equal(count_every_pair(bow, 4), 1);
    assert_int_equal(count_every_pair(pinch, 5), 2);
    assert_int_equal(count_every_pair(fold, 3), 2);
}

static void every_search_agrees_with_brute_force(void **state) {
    (void)state;
    sl_arena arena = {0};
    uint64_t seed = 1;
    int simple = 0;
    int stars = 0;
    for (int trial = 0; trial < 40000; trial++) {
        sl_xy points[13];
        int count = sl_random_int(&seed, 3, 12);
        draw_walk(&seed, points, count);
        int expected = count_every_pair(points, count);
        sl_contacts found;
        require(sl_contacts_find(points, count, 1000, 100000, &arena, &found) == SL_OK);
        assert_int_equal(found.count, expected);
        require(sl_sweep_polygon(points, count, &arena, &found) == SL_OK);
        assert_int_equal(found.count, expected > 0);
        bool star = sl_contacts_ruled_out(points, count);
        assert_false(star && expected);
        simple += !expected;
        stars += star;
    }
    assert_true(simple > 5000 && stars > 50);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_pairs),
        cmocka_unit_test(every_search_agrees_with_brute_force),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
