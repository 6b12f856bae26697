/* Where solids of revolution close, from the radii of their last slices. */
#include "base/random.h"
#include "check.h"
#include "loft/blend/closure.h"

#define GAP 3.0

/* The radius at a depth below the end. */
typedef double profile(double depth);

static double egg(double depth) {
    return 0.6 * sqrt(depth * (30 - depth));
}

static double paraboloid(double depth) {
    return 4 * sqrt(depth);
}

static double cone(double depth) {
    return 0.8 * depth;
}

static double capsule(double depth) {
    return depth < 6 ? sqrt(depth * (12 - depth)) : 6;
}

static double thin_cylinder(double depth) {
    return 2 + 0 * depth;
}

static double frustum(double depth) {
    return 2 + 0.1 * depth;
}

static sl_closure closure_of(profile *radius, double height, int slices) {
    sl_taper taper = {.count = slices};
    for (int k = 0; k < slices; k++) {
        taper.depths[k] = k * GAP;
        taper.radii[k] = radius(height + k * GAP);
    }
    return sl_taper_closure(&taper, GAP, false);
}

static void the_end_is_found_wherever_the_slices_fall(void **state) {
    (void)state;
    profile *const shapes[] = {egg, paraboloid, cone, capsule};
    uint64_t seed = 1;
    for (int k = 0; k < 400; k++) {
        double height = sl_random_real(&seed, 0.1, 0.95 * GAP);
        sl_closure found = closure_of(shapes[k % 4], height, 4);
        assert_true(found.evident);
        assert_near(found.height, height, shapes[k % 4] == capsule ? 0.2 : 1e-5);
    }
}

static void roundness_tells_the_kind_of_end(void **state) {
    (void)state;
    assert_near(closure_of(cone, 2, 3).roundness, 0, 1e-5);
    assert_near(closure_of(paraboloid, 2, 3).roundness, 1, 1e-9);
    assert_near(closure_of(egg, 2, 3).roundness, 30.0 / 28, 1e-9);
}

static void straight_walls_give_no_evidence(void **state) {
    (void)state;
    for (int slices = 1; slices <= SL_CLOSURE_SLICES; slices++) {
        sl_closure found = closure_of(thin_cylinder, 1, slices);
        assert_false(found.evident);
        assert_near(2.0 / 3 * found.height, GAP / 2, 1e-12);
        assert_true(slices < 3 || !closure_of(frustum, 1, slices).evident);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_end_is_found_wherever_the_slices_fall),
        cmocka_unit_test(roundness_tells_the_kind_of_end),
        cmocka_unit_test(straight_walls_give_no_evidence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
