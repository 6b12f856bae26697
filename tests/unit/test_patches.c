/* Where a tube is cut into patches. */
#include "check.h"
#include "loft/rows/patches.h"

enum {
    ROWS = 65,
    POINTS = 200
};

/* Each row has half of its points within a hundredth of the parameter, at crowds[r]. Returns the
 * number of cuts. */
static int plan(const double *crowds, int count, bool *shared) {
    static sl_window items[ROWS][POINTS];
    sl_windows rows[ROWS];
    for (int r = 0; r < ROWS; r++) {
        double t[POINTS];
        for (int i = 0, even = 0, crowded = 0; i < POINTS; i++) {
            double one = even < POINTS / 2 ? even * 2.0 / POINTS : 2;
            double other =
                crowded < POINTS / 2 ? crowds[r] + (crowded + 0.5) * 0.0099 * 2 / POINTS : 2;
            t[i] = SL_MIN(one, other);
            even += one < other;
            crowded += one >= other;
        }
        for (int i = 0; i < POINTS; i++) {
            items[r][i] = sl_window_closed(t, POINTS, i, 3, 1);
        }
        rows[r] = (sl_windows){POINTS, items[r]};
    }
    sl_arena arena = {0};
    require(sl_patches_plan(rows, count, 3, &arena, shared) == SL_OK);
    sl_arena_free(&arena);
    int cuts = 0;
    for (int r = 0; r < count; r++) {
        cuts += shared[r];
    }
    assert_false(shared[0] || shared[count - 1]);
    return cuts;
}

static void rows_that_need_the_same_knots_stay_together(void **state) {
    (void)state;
    const double crowds[ROWS] = {0};
    bool shared[ROWS];
    assert_int_equal(plan(crowds, 17, shared), 0);
    /* Every row is expected to add a few knots for repairs, which a long patch would pile up. */
    assert_in_range(plan(crowds, ROWS, shared), 0, 2);
}

static void a_bay_that_moves_is_followed_by_short_patches(void **state) {
    (void)state;
    double crowds[ROWS];
    bool shared[ROWS];
    for (int r = 0; r < ROWS; r++) {
        crowds[r] = 0.01 * r;
    }
    assert_in_range(plan(crowds, ROWS, shared), ROWS / 8, ROWS - 2);
}

static void a_tube_is_cut_where_its_needs_change(void **state) {
    (void)state;
    double crowds[ROWS];
    bool shared[ROWS];
    for (int r = 0; r < ROWS; r++) {
        crowds[r] = r <= 32 ? 0.1 : 0.6;
    }
    assert_in_range(plan(crowds, ROWS, shared), 1, 3);
    assert_true(shared[32] || shared[33]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_that_need_the_same_knots_stay_together),
        cmocka_unit_test(a_bay_that_moves_is_followed_by_short_patches),
        cmocka_unit_test(a_tube_is_cut_where_its_needs_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
