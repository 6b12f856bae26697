#include "mesh/samples.h"
#include "mesh_shapes.h"

static double derivative(const sl_surface *surface, double u, double v, int order_u) {
    double value[3];
    sl_surface_evaluate(surface, u, v, order_u, 2 - order_u, value);
    return sl_vec_length(sl_vec_load(value));
}

static void no_cell_bends_or_twists_more_than_is_allowed(void **state) {
    (void)state;
    const double within = 0.002;
    sl_arena arena = {0};
    for (uint64_t run = 0; run < 30; run++) {
        uint64_t seed = run;
        sl_result result = shapes_start(1);
        const sl_surface *surface = shapes_add_rough(&result, &seed);
        sl_samples u, v;
        require(sl_samples_choose(surface, within, INFINITY, &arena, &u, &v, NULL) == SL_OK);
        assert_true(u.values[0] == 0 && u.values[u.count - 1] == 1);
        assert_true(v.values[0] == 0 && v.values[v.count - 1] == 1);
        for (int trial = 0; trial < 300; trial++) {
            const double *i = u.values + sl_random_int(&seed, 0, u.count - 2);
            const double *j = v.values + sl_random_int(&seed, 0, v.count - 2);
            double at_u = sl_random_real(&seed, i[0], i[1]);
            double at_v = sl_random_real(&seed, j[0], j[1]);
            for (int order = 0; order <= 2; order++) {
                double cell = pow(i[1] - i[0], order) * pow(j[1] - j[0], 2 - order);
                assert_true(derivative(surface, at_u, at_v, order) * cell / 8 <= within);
            }
        }
        sl_result_free(&result);
    }
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_cell_bends_or_twists_more_than_is_allowed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
