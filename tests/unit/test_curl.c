/* The search for small loops, against tracing the whole curve. */
#include "check.h"
#include "kernels/curl.h"
#include "sections.h"

enum {
    SPANS = 41,
    CORNERS = SPANS * SL_CURL_STEPS
};

/* Whether two edges that are under three spans apart cross. */
static bool curls(const sections *s, int degree) {
    double corners[2][CORNERS + 1];
    for (int k = 0; k <= CORNERS; k++) {
        const double *knot = s->knots + degree + k % CORNERS / SL_CURL_STEPS;
        double v = knot[0] + (knot[1] - knot[0]) * (k % SL_CURL_STEPS) / SL_CURL_STEPS;
        for (int c = 0; c < 2; c++) {
            corners[c][k] = reference_curve(s->knots, SPANS + degree, degree, s->net[0][c], 1, v);
        }
    }
    bool found = false;
    for (int a = 0; a < CORNERS; a++) {
        for (int b = a + 2; b / SL_CURL_STEPS < a / SL_CURL_STEPS + SL_CURL_SPANS; b++) {
            found |= reference_edges_cross(corners[0], corners[1], a, b % CORNERS);
        }
    }
    return found;
}

static void it_finds_a_curl_exactly_when_there_is_one(void **state) {
    (void)state;
    static sections s;
    uint64_t seed = 1;
    int found = 0;
    for (int trial = 0; trial < 10 * SPANS; trial++) {
        int degree = 2 + trial % 5;
        random_sections(&seed, degree, SPANS, trial % SPANS, 3, 0.2 * degree, &s);
        int span = sl_find_curl(team_of(&s), s.space, degree, s.net[0][0], s.net[0][1]);
        assert_int_equal(span >= 0, curls(&s, degree));
        found += span >= 0;
    }
    assert_in_range(found, SPANS, 9 * SPANS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_a_curl_exactly_when_there_is_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
