/* The proof that sections are simple, against comparing every pair of their edges. */
#include "check.h"
#include "kernels/simple.h"
#include "sections.h"

enum {
    CORNERS = 3 * SL_MOST_RUNS
};

static bool crosses(const sections *s, int degree, const sl_four_blends *blends, int section) {
    double corners[2][CORNERS + 1];
    for (int c = 0; c < 2; c++) {
        double curve[STRIDE] = {0};
        for (int i = 0; i < blends->count * STRIDE; i++) {
            curve[i % STRIDE] +=
                blends->weights[i / STRIDE][section] * s->net[i / STRIDE][c][i % STRIDE];
        }
        for (int k = 0; k <= CORNERS; k++) {
            corners[c][k] = reference_curve(s->knots, s->space.spans + degree, degree, curve, 1,
                                            (double)(k % CORNERS) / CORNERS);
        }
    }
    return reference_polygon_crosses(corners[0], corners[1], CORNERS);
}

static void it_proves_many_simple_sections_and_none_that_cross(void **state) {
    (void)state;
    static sections s;
    static sl_run runs[SL_MOST_RUNS];
    uint64_t seed = 1;
    int counts[2][2] = {{0}}; /* by whether it crosses, and whether it was proved not to */
    for (int trial = 0; trial < 150; trial++) {
        int degree = 2 + trial % 5;
        int spans = sl_random_int(&seed, 30, MOST_SPANS);
        int start = sl_random_int(&seed, 0, spans - 1);
        random_sections(&seed, degree, spans, start, 9, pow(10, sl_random_real(&seed, -3, 1)), &s);
        sl_four_blends blends = {.count = 2 + trial % 4, .x = 0, .y = 1};
        for (int i = 0; i < 4 * blends.count; i++) {
            blends.weights[i / 4][i % 4] = sl_random_real(&seed, 0.1, 0.5);
        }
        bool proved[4];
        sl_prove_simple(team_of(&s), s.space, degree, &s.net[0][0][0], &blends, runs, proved);
        for (int section = 0; section < 4; section++) {
            counts[crosses(&s, degree, &blends, section)][proved[section]]++;
        }
    }
    assert_int_equal(counts[true][true], 0);
    assert_true(counts[true][false] > 100);
    assert_true(counts[false][true] > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_proves_many_simple_sections_and_none_that_cross),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
