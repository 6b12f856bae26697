#include "base/random.h"
#include "check.h"
#include "contour/points.h"

enum {
    MOST = 14 /* every remainder of the vector loops, several times */
};

/* In a block of the exact size, so that a sanitizer sees any load beyond it. */
static sl_vec *scatter(uint64_t *seed, int count) {
    sl_vec *points = malloc(count * sizeof *points);
    require(points);
    for (int i = 0; i < count; i++) {
        points[i] = (sl_vec){sl_random_real(seed, 1, 2), sl_random_real(seed, -20, -10),
                             sl_random_real(seed, 100, 200)};
    }
    return points;
}

static void every_point_is_seen(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int count = 1; count <= MOST; count++) {
        for (int i = 0; i < count; i++) {
            sl_vec *points = scatter(&seed, count);
            points[i] = (sl_vec){0, -5, 300};
            sl_extent bounds = sl_points_extent(points, count);
            assert_true(bounds.low.x == 0 && bounds.high.y == -5 && bounds.high.z == 300);
            assert_true(bounds.high.x < 2 && bounds.low.y >= -20 && bounds.low.z >= 100);
            assert_true(bounds.magnitude >= 305);
            assert_false(sl_points_repeat(points, count, 1e-6));
            points[SL_MAX(i - 1, 0)] = (sl_vec){0, -5, 300 + 1e-7};
            assert_int_equal(sl_points_repeat(points, count, 1e-6), i > 0);
            points[i].y = NAN;
            assert_true(isnan(sl_points_extent(points, count).magnitude));
            free(points);
        }
    }
}

static void sums_have_the_bits_of_plain_loops(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int count = 1; count <= MOST; count++) {
        sl_vec *points = scatter(&seed, count);
        sl_vec normal = count % 2 ? (sl_vec){0, 0, -1} : sl_vec_unit((sl_vec){1, 2, 3});
        sl_vec area = {0};
        sl_moments sums = {0};
        for (int i = 1; i < count; i++) {
            sl_vec a = sl_vec_sub(points[i - 1], points[0]);
            sl_vec b = sl_vec_sub(points[i], points[0]);
            double weight = sl_vec_dot(sl_vec_cross(a, b), normal);
            double height = sl_vec_dot(b, normal);
            area = sl_vec_add(area, sl_vec_cross(a, b));
            sums = (sl_moments){sl_vec_step(sums.moment, sl_vec_add(a, b), weight),
                                fmin(sums.low, height), fmax(sums.high, height),
                                sums.heights + height};
        }
        sl_moments found = sl_points_moments(points, count, normal);
        assert_near(sl_vec_distance(sl_points_area(points, count), area), 0, 0);
        assert_near(sl_vec_distance(found.moment, sums.moment), 0, 0);
        assert_true(found.low == sums.low && found.high == sums.high);
        assert_near(found.heights, sums.heights, 0);
        free(points);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_point_is_seen),
        cmocka_unit_test(sums_have_the_bits_of_plain_loops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
