/* Signed distances and clearances in a square ring, where they are known. */
#include "base/random.h"
#include "check.h"
#include "loft/wall/field.h"

enum {
    EACH = 25 /* points a side */
};

static void add_square(sl_field *field, double half, int sign) {
    static const sl_vec corners[5] = {{1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {-1, -1, 0}, {1, -1, 0}};
    sl_vec points[4 * EACH];
    for (int i = 0; i < 4 * EACH; i++) {
        points[i] = sl_vec_scale(
            sl_vec_mix(corners[i / EACH], corners[i / EACH + 1], (double)(i % EACH) / EACH), half);
    }
    sl_plane plane = sl_plane_across((sl_vec){0, 0, 0}, (sl_vec){0, 0, 1});
    sl_field_add(field, &plane, &(sl_row){.closed = true, .count = 4 * EACH, .points = points},
                 sign);
}

static double from_square(sl_xy p, double half) {
    double x = fabs(p.x) - half;
    double y = fabs(p.y) - half;
    return hypot(fmax(x, 0), fmax(y, 0)) + fmin(fmax(x, y), 0);
}

static void a_square_ring(void **state) {
    (void)state;
    sl_arena arena = {0};
    sl_field field;
    require(sl_field_open(&field, 8 * EACH, &arena));
    add_square(&field, 3, 1);
    add_square(&field, 1, -1);
    sl_field_close(&field);
    uint64_t seed = 1;
    for (int k = 0, hint = 0; k < 2000; k++) {
        sl_xy p = {sl_random_real(&seed, -5, 5), sl_random_real(&seed, -5, 5)};
        assert_near(sl_field_distance(&field, p, &hint),
                    fmax(from_square(p, 3), -from_square(p, 1)), 1e-8);
    }
    assert_near(sl_field_clearance(&field, (sl_xy){3, 0.1}, (sl_xy){-1, 0}, true, 9), 2, 1e-12);
    assert_near(sl_field_clearance(&field, (sl_xy){1, 0.1}, (sl_xy){-1, 0}, false, 9), 2, 1e-12);
    assert_near(sl_field_clearance(&field, (sl_xy){3, 0.1}, (sl_xy){1, 0}, false, 9), 9, 0);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_square_ring),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
