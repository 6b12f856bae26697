/* The spline across the slices, for any degree and any creases. */
#include "check.h"
#include "loft/profile/profile.h"
#include "reference.h"

enum {
    MOST = 14,
    LENGTH = SL_MOST_LANES
};

/* Column 0 is random, column 1 is u, and column 2 is u^2. */
static void check_profile(uint64_t *seed, int degree, int count, sl_arena *arena) {
    sl_profile profile;
    require(sl_profile_allocate(&profile, count, degree, arena));
    random_steps(seed, count - 1, 20, profile.u);
    profile.u[count - 1] = 1;
    double curves[MOST][LENGTH] = {{0}};
    for (int r = 0; r < count; r++) {
        profile.creases[r] |= sl_random_int(seed, 0, 3) == 0;
        curves[r][0] = sl_random_real(seed, -1, 1);
        curves[r][1] = profile.u[r];
        curves[r][2] = profile.u[r] * profile.u[r];
    }
    sl_profile_build(&profile, count, degree);
    assert_in_range(profile.rows, count, sl_profile_most_rows(count, degree));
    double net[5 * MOST * LENGTH];
    sl_loft_columns((sl_team){0}, profile.steps, profile.rows, curves[0], net, LENGTH, LENGTH);
    for (int r = 0; r + 1 < count; r++) {
        double middle = (profile.u[r] + profile.u[r + 1]) / 2;
        double at[3];
        for (int c = 0; c < 3; c++) {
            at[c] = reference_curve(profile.knots, profile.rows, profile.degree, net + c, LENGTH,
                                    c ? middle : profile.u[r]);
        }
        assert_near(at[0], curves[r][0], 1e-10);
        assert_near(at[1], middle, 1e-11);
        bool ruled = sl_profile_is_ruled(&profile, r);
        assert_near(at[2], ruled ? (curves[r][2] + curves[r + 1][2]) / 2 : middle * middle, 1e-11);
    }
    assert_near(net[(profile.rows - 1) * LENGTH], curves[count - 1][0], 1e-14);
}

static void it_passes_through_the_rows_and_keeps_polynomials(void **state) {
    (void)state;
    uint64_t seed = 1;
    sl_arena arena = {0};
    for (int trial = 0; trial < 1000; trial++) {
        check_profile(&seed, 1 + trial % 5, sl_random_int(&seed, 2, MOST), &arena);
        sl_arena_reset(&arena);
    }
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_passes_through_the_rows_and_keeps_polynomials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
