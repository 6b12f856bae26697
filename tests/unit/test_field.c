/* Signed distances and largest discs in a square ring, where they are known. */
#include "base/random.h"
#include "check.h"
#include "loft/blend/field.h"

enum {
    EACH = 25 /* points a side */
};

typedef struct {
    sl_arena arena;
    sl_xy points[2][4 * EACH];
    sl_field_ring rings[2];
    sl_field field;
} square_ring;

/* From 1 to 3 each way. The solid is group 0, and its hole is in `hole_group`. */
static void make_ring(square_ring *ring, int hole_group) {
    static const sl_xy corners[5] = {{1, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    ring->arena = (sl_arena){0};
    for (int i = 0; i < 4 * EACH; i++) {
        sl_xy point =
            sl_xy_mix(corners[i / EACH], corners[i / EACH + 1], (double)(i % EACH) / EACH);
        ring->points[0][i] = sl_xy_scale(point, 3);
        ring->points[1][i] = point;
    }
    ring->rings[0] = (sl_field_ring){4 * EACH, ring->points[0], 1, 0, NULL, 0};
    ring->rings[1] = (sl_field_ring){4 * EACH, ring->points[1], -1, hole_group, NULL, 0};
    sl_field_ring *rings[2] = {&ring->rings[0], &ring->rings[1]};
    require(sl_field_make(&ring->field, rings, 2, &ring->arena));
}

static double from_square(sl_xy p, double half) {
    double x = fabs(p.x) - half;
    double y = fabs(p.y) - half;
    return hypot(fmax(x, 0), fmax(y, 0)) + fmin(fmax(x, y), 0);
}

static void distances_have_the_sign_of_the_solid(void **state) {
    (void)state;
    square_ring ring;
    make_ring(&ring, 1);
    uint64_t seed = 1;
    const sl_field_edge *hint = NULL;
    for (int k = 0; k < 2000; k++) {
        sl_xy p = {sl_random_real(&seed, -5, 5), sl_random_real(&seed, -5, 5)};
        assert_near(sl_field_distance(&ring.field, SL_ANY_GROUP, p, &hint),
                    fmax(from_square(p, 3), -from_square(p, 1)), 1e-8);
        assert_near(sl_field_distance(&ring.field, 0, p, &hint), from_square(p, 3), 1e-8);
    }
    assert_true(isinf(sl_field_distance(&ring.field, 2, (sl_xy){0, 0}, &hint)));
    assert_null(hint);
    sl_arena_free(&ring.arena);
}

static void a_disc_grows_until_it_touches(void **state) {
    (void)state;
    square_ring ring;
    make_ring(&ring, 0);
    uint64_t seed = 2;
    for (int k = 0; k < 2000; k++) {
        double angle = sl_random_real(&seed, 0, 2 * SL_PI);
        sl_growth growth = {.start = {sl_random_real(&seed, -3, 3), sl_random_real(&seed, -3, 3)},
                            .unit = {cos(angle), sin(angle)},
                            .radius = 100};
        sl_field_limit(&ring.field, 0, NULL, &growth);
        sl_xy centre = sl_xy_step(growth.start, growth.unit, growth.radius);
        assert_non_null(growth.touched);
        assert_near(growth.radius, fmin(fabs(from_square(centre, 3)), fabs(from_square(centre, 1))),
                    1e-8);
    }
    sl_growth outwards = {.start = ring.points[0][12],
                          .unit = {1, 0},
                          .ring = &ring.rings[0],
                          .index = 12,
                          .radius = 100};
    sl_field_limit(&ring.field, 0, NULL, &outwards);
    assert_null(outwards.touched);
    sl_arena_free(&ring.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distances_have_the_sign_of_the_solid),
        cmocka_unit_test(a_disc_grows_until_it_touches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
