/* The basis, the Gauss rules and clamping, against the definitions. */
#include <string.h>

#include "check.h"
#include "kernels/bspline.h"
#include "kernels/gauss.h"
#include "reference.h"
#include "spline/clamp.h"
#include "spline/knots.h"
#include "stackloft/core.h"

enum {
    MOST = 40
};

static int random_knots(uint64_t *seed, int degree, bool periodic, double *knots) {
    double values[MOST];
    int spans = sl_random_int(seed, periodic ? degree + 1 : 1, 20);
    random_steps(seed, spans, 30, values);
    sl_knots_extend((sl_knots){spans, values}, degree, periodic, knots);
    return spans + degree;
}

static void basis_and_derivatives_match_the_definition(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 600; trial++) {
        int degree = 1 + trial % 6;
        double knots[MOST];
        int count = random_knots(&seed, degree, trial / 6 % 2, knots);
        double x = sl_random_real(&seed, 0, 1);
        int span = sl_span(knots, count, degree, x);
        for (int order = 0; order <= degree + 1; order++) {
            double values[SL_MAX_ORDER] = {0};
            sl_basis(knots, degree, span, x, order, values);
            double sum = 0;
            double size = 0;
            for (int i = 0; i <= degree; i++) {
                sum += values[i];
                size += fabs(values[i]);
            }
            for (int i = 0; i <= degree; i++) {
                assert_near(values[i], reference_basis(knots, span + i, degree, x, order),
                            1e-13 * size);
            }
            assert_near(sum, order == 0, 1e-13 * size);
        }
    }
}

static void gauss_rules_are_exact(void **state) {
    (void)state;
    for (int nodes = 1; nodes <= SL_MOST_GAUSS_NODES; nodes++) {
        for (int power = 0; power < 2 * nodes; power++) {
            double sum = 0;
            for (int i = 0; i < nodes; i++) {
                sum += sl_gauss_weight(nodes, i) * pow(sl_gauss_node(nodes, i), power);
            }
            assert_near(sum, power % 2 ? 0 : 2.0 / (power + 1), 4e-15);
        }
    }
}

static void clamping_keeps_the_curve(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 200; trial++) {
        int degree = 2 + trial % 5;
        double knots[2][MOST];
        double points[2][3 * MOST];
        int count = random_knots(&seed, degree, trial % 4 != 0, knots[0]);
        for (int i = 0; i < 3 * MOST; i++) {
            points[0][i] = points[1][i] = sl_random_real(&seed, -1, 1);
        }
        memcpy(knots[1], knots[0], sizeof knots[0]);
        sl_clamp_points(knots[1], count, degree, points[1]);
        sl_clamp_knots(knots[1], count, degree);
        assert_near(knots[1][0], 0, 0);
        assert_near(knots[1][count + degree], 1, 0);
        for (int k = 0; k < 60; k++) {
            double x = k / 59.001;
            assert_near(reference_curve(knots[1], count, degree, points[1] + k % 3, 3, x),
                        reference_curve(knots[0], count, degree, points[0] + k % 3, 3, x), 1e-14);
        }
    }
}

static void a_surface_gives_its_points_and_derivatives(void **state) {
    (void)state;
    /* S = (u, v, u v^2) */
    double knots_u[] = {0, 0, 1, 1};
    double knots_v[] = {0, 0, 0, 1, 1, 1};
    double net[] = {0, 0, 0, 0, 0.5, 0, 0, 1, 0, 1, 0, 0, 1, 0.5, 0, 1, 1, 1};
    sl_surface surface = {1, 2, 2, 3, knots_u, knots_v, net, 1, {{0}}};
    const double heights[2][4] = {{0.125, 0.5, 1, 0}, {0.25, 1, 2, 0}};
    double value[3];
    for (int order_u = 0; order_u < 2; order_u++) {
        for (int order_v = 0; order_v < 4; order_v++) {
            sl_surface_evaluate(&surface, 0.5, 0.5, order_u, order_v, value);
            assert_near(value[2], heights[order_u][order_v], 1e-15);
        }
    }
    sl_surface_evaluate(&surface, 7, -1, 0, 0, value);
    assert_near(value[0], 1, 0);
    assert_near(value[1], 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(basis_and_derivatives_match_the_definition),
        cmocka_unit_test(gauss_rules_are_exact),
        cmocka_unit_test(clamping_keeps_the_curve),
        cmocka_unit_test(a_surface_gives_its_points_and_derivatives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
