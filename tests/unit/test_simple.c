/* The proof that sections are simple, against comparing every pair of their edges. */
#include "check.h"
#include "kernels/simple.h"
#include "kernels/spans.h"
#include "reference.h"
#include "spline/knots.h"

enum {
    MOST = 500, /* spans */
    STRIDE = MOST + 12,
    ROWS = 5,
    CORNERS = 3 * SL_MOST_RUNS
};

typedef struct {
    sl_space space;
    double knots[MOST + 13];
    double pieces[MOST * 60];
    int buckets[SL_BUCKETS * MOST + 1];
    double net[ROWS][3][STRIDE];
    sl_run runs[SL_MOST_RUNS];
} surface;

/* Rough ellipses that a dent or a tangle may make cross themselves. */
static void random_surface(uint64_t *seed, int degree, surface *s) {
    int spans = sl_random_int(seed, 30, MOST);
    double steps[MOST];
    random_steps(seed, spans, 4, steps);
    sl_knots_extend((sl_knots){spans, steps}, degree, true, s->knots);
    s->space = (sl_space){.knots = offsetof(surface, knots),
                          .pieces = offsetof(surface, pieces),
                          .buckets = offsetof(surface, buckets),
                          .spans = spans,
                          .stride = STRIDE,
                          .periodic = true};
    sl_kernel_spans((sl_team){.memory = (char *)s}, degree);
    double reach = pow(10, sl_random_real(seed, -2, 1));
    int middle = sl_random_int(seed, 0, spans - 1);
    for (int r = 0; r < ROWS; r++) {
        for (int j = 0; j < spans + degree; j++) {
            double angle = 2 * SL_PI * (j % spans) / spans;
            double push = (j % spans - middle + spans) % spans < 9 ? reach : 0.5 / spans;
            for (int c = 0; c < 2; c++) {
                double place =
                    (c ? 0.4 * sin(angle) : cos(angle)) + push * sl_random_real(seed, -1, 1);
                s->net[r][c][j] = j < spans ? place : s->net[r][c][j - spans];
            }
        }
    }
}

static bool crosses(const surface *s, int degree, const sl_four_blends *blends, int section) {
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
    static surface s;
    uint64_t seed = 1;
    int counts[2][2] = {{0}}; /* by whether it crosses, and whether it was proved not to */
    for (int trial = 0; trial < 150; trial++) {
        int degree = 2 + trial % 5;
        random_surface(&seed, degree, &s);
        sl_four_blends blends = {.count = 2 + trial % 4, .x = 0, .y = 1};
        for (int i = 0; i < 4 * blends.count; i++) {
            blends.weights[i / 4][i % 4] = sl_random_real(&seed, 0.1, 0.5);
        }
        bool proved[4];
        sl_prove_simple((sl_team){.memory = (char *)&s}, s.space, degree, &s.net[0][0][0], &blends,
                        s.runs, proved);
        for (int section = 0; section < 4; section++) {
            counts[crosses(&s, degree, &blends, section)][proved[section]]++;
        }
    }
    assert_int_equal(counts[true][true], 0);
    assert_true(counts[true][false] > 100);
    assert_true(counts[false][true] > 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_proves_many_simple_sections_and_none_that_cross),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
