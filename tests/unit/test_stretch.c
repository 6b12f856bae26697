/* The spline across the slices, for any degree and either kind of end. */
#include "check.h"
#include "loft/wall/stretch.h"
#include "reference.h"

enum {
    MOST = 12,
    LENGTH = 4
};

/* The first number of a curve is random, and the others are u and u^2. */
static void check_stretch(uint64_t *seed, int degree, int count, sl_arena *arena) {
    double u[MOST];
    double curves[MOST][LENGTH];
    double tangents[MOST][LENGTH];
    sl_rib ribs[MOST];
    random_steps(seed, count, 20, u);
    for (int r = 0; r < count; r++) {
        for (int k = 0; k < LENGTH; k++) {
            curves[r][k] = k ? pow(u[r], k) : sl_random_real(seed, -1, 1);
            tangents[r][k] = k ? k * pow(u[r], k - 1) : sl_random_real(seed, -9, 9);
        }
        bool held = (r == 0 || r == count - 1) && degree > 1 && sl_random_int(seed, 0, 1);
        ribs[r] = (sl_rib){.u = u[r], .curve = curves[r], .tangent = held ? tangents[r] : NULL};
    }
    const sl_stretch *stretch = sl_stretch_loft(ribs, count, degree, LENGTH, arena);
    require(stretch);
    assert_int_equal(stretch->rows, count + !!ribs->tangent + !!ribs[count - 1].tangent);
    assert_int_equal(stretch->degree, SL_MIN(degree, stretch->rows - 1));
    for (int r = 0; r < count; r++) {
        double section[LENGTH];
        sl_stretch_section(stretch, u[r], 0, LENGTH, section);
        assert_near(section[0], curves[r][0], 1e-9);
        sl_stretch_section(stretch, u[r], 1, LENGTH, section);
        assert_true(!ribs[r].tangent || fabs(section[0] - tangents[r][0]) < 1e-6);
        for (int k = 1; r > 0 && k <= SL_MIN(stretch->degree, 3); k++) {
            double middle = (u[r - 1] + u[r]) / 2;
            assert_near(reference_curve(stretch->knots, stretch->rows, stretch->degree,
                                        stretch->net + k, LENGTH, middle),
                        pow(middle, k), 1e-9);
        }
    }
}

static void it_meets_its_conditions_and_keeps_polynomials(void **state) {
    (void)state;
    uint64_t seed = 1;
    sl_arena arena = {0};
    for (int trial = 0; trial < 1000; trial++) {
        check_stretch(&seed, 1 + trial % 5, sl_random_int(&seed, 2, MOST), &arena);
        sl_arena_reset(&arena);
    }
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_meets_its_conditions_and_keeps_polynomials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
