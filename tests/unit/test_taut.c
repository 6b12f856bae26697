/* A string is taut if it bends only round a post, and then the right way. */
#include "check.h"
#include "reference.h"
#include "spline/taut.h"

enum {
    MOST = 200
};

static double slope_after(const sl_gate *gates, const double *y, int count, int i) {
    int next = (i + 1) % count;
    return (y[next] + !next - y[i]) / (gates[next].x + !next - gates[i].x);
}

static void it_bends_only_at_posts(void **state) {
    (void)state;
    uint64_t seed = 1;
    sl_arena arena = {0};
    for (int trial = 0; trial < 500; trial++) {
        int count = sl_random_int(&seed, 3, MOST);
        double x[MOST];
        double middles[MOST];
        double y[MOST];
        sl_gate gates[MOST];
        random_steps(&seed, count, 10, x);
        random_steps(&seed, count, 100, middles);
        for (int i = 0; i < count; i++) {
            double width = sl_random_int(&seed, 0, 30) ? sl_random_real(&seed, 0, 0.03) : 0;
            gates[i] = (sl_gate){x[i], 0.3 + middles[i] - width, 0.3 + middles[i] + width};
        }
        require(sl_taut_string(gates, count, y, &arena));
        for (int i = 0; i < count; i++) {
            double before = slope_after(gates, y, count, (i + count - 1) % count);
            double bend = slope_after(gates, y, count, i) - before;
            assert_true(before > 0);
            assert_true(y[i] >= gates[i].low - 1e-12 && y[i] <= gates[i].high + 1e-12);
            assert_true(bend < 1e-7 || y[i] > gates[i].high - 1e-12);
            assert_true(bend > -1e-7 || y[i] < gates[i].low + 1e-12);
        }
    }
    sl_arena_free(&arena);
}

static void a_free_string_passes_the_middles_on_average(void **state) {
    (void)state;
    const sl_gate gates[] = {{0, 0, 0.4}, {0.25, 0.3, 0.5}, {0.5, 0.55, 0.95}};
    double y[3];
    require(sl_taut_string(gates, 3, y, NULL));
    for (int i = 0; i < 3; i++) {
        assert_near(y[i], gates[i].x + 0.2, 1e-15);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_bends_only_at_posts),
        cmocka_unit_test(a_free_string_passes_the_middles_on_average),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
