#include "mesh/ridge.h"
#include "mesh_shapes.h"
#include "solid/net.h"

static const double hair = 1e-4;

/* A wedge on a circle. Its edge runs along x and stalls in the middle, where a `ripple` makes
 * loops. */
static sl_surface *add_wedge(sl_result *result, int degree, int end, double ripple) {
    sl_surface *wedge = shapes_add(result, degree, 3, degree + 2, 48);
    for (int i = 0; i < wedge->rows; i++) {
        shapes_set_circle(wedge, i, (sl_vec){0, 0, i}, 1);
    }
    int row = end * (wedge->rows - 1);
    for (int j = 0; j < 48; j++) {
        double x = pow(sl_net_point(wedge, row, j).x, 3) + ripple * sin(2.0 * j + 1);
        shapes_set(wedge, row, j, (sl_vec){x, 0, row});
    }
    return wedge;
}

static void only_the_tip_of_a_tangled_end_changes_and_only_along_it(void **state) {
    (void)state;
    sl_arena arena = {0};
    for (int run = 0; run < 10; run++) {
        int end = run % 2;
        sl_result result = shapes_start(1);
        const sl_surface *given = add_wedge(&result, 1 + run / 2, end, 0.01);
        sl_surface made = *given;
        require(sl_ridge_untangle(&made, end, fabs(end - hair), &arena));
        assert_int_equal(made.rows, given->rows + given->degree_u);
        assert_int_equal(sl_net_end(&made, end), SL_ROW_LINE);
        for (int k = 0; k < 1000; k++) {
            double u = fabs(end - k / 1000.0), v = fmod(0.618 * k, 1);
            sl_vec moved = sl_vec_sub(sl_net_evaluate(&made, u, v), sl_net_evaluate(given, u, v));
            assert_near(moved.x, 0, k < 125 ? 0.3 : 1e-12);
            assert_near(hypot(moved.y, moved.z), 0, 1e-12);
        }
        sl_surface again = made;
        require(sl_ridge_untangle(&again, end, fabs(end - hair), &arena));
        assert_ptr_equal(again.control_points, made.control_points);
        sl_result_free(&result);
    }
    sl_arena_free(&arena);
}

static void an_end_without_loops_is_left_alone(void **state) {
    (void)state;
    sl_arena arena = {0};
    sl_result result = shapes_start(1);
    sl_surface made = *add_wedge(&result, 3, 0, 0);
    require(sl_ridge_untangle(&made, 0, hair, &arena));
    assert_ptr_equal(made.control_points, result.surfaces->control_points);
    sl_result_free(&result);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_tip_of_a_tangled_end_changes_and_only_along_it),
        cmocka_unit_test(an_end_without_loops_is_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
