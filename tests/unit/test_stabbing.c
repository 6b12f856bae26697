/* The fewest knots, against trying every subset. */
#include "check.h"
#include "reference.h"
#include "spline/stabbing.h"

enum {
    MOST_ROWS = 5,
    MOST_WINDOWS = 15
};

typedef struct {
    int row_count, count;
    sl_windows rows[MOST_ROWS];
    sl_window windows[MOST_WINDOWS];
} problem;

static void random_problem(uint64_t *seed, problem *p) {
    p->row_count = sl_random_int(seed, 1, MOST_ROWS);
    p->count = 0;
    int degree = sl_random_int(seed, 2, 3);
    double per = sl_random_int(seed, 0, 1) ? 1 : sl_random_real(seed, 0.3, 1);
    double spread = sl_random_int(seed, 0, 1) ? 1.2 : 8;
    for (int r = 0; r < p->row_count; r++) {
        double t[MOST_WINDOWS];
        int count = sl_random_int(seed, 2, MOST_WINDOWS / p->row_count);
        random_steps(seed, count, spread, t);
        sl_rotate(t, count, sizeof *t,
                  sl_parameters_wrap(t, count, sl_snap(sl_random_real(seed, 0, 1))));
        p->rows[r] = (sl_windows){count, p->windows + p->count};
        for (int i = 0; i < count; i++) {
            p->windows[p->count++] = sl_window_closed(t, count, i, degree, per);
        }
    }
}

/* The windows that hold the knot, as bits. */
static unsigned served_by(const problem *p, double knot) {
    unsigned served = 0;
    for (int i = 0; i < p->count; i++) {
        for (int lap = -2; lap <= 2; lap++) {
            served |=
                (unsigned)(knot + lap >= p->windows[i].low && knot + lap <= p->windows[i].high)
                << i;
        }
    }
    return served;
}

/* Any knot can move up to the nearest end of one of its windows, so only those are tried. */
static int fewest(const problem *p, unsigned given) {
    static unsigned served[1 << MOST_WINDOWS];
    int best = p->count;
    served[0] = given;
    for (int i = 0; i < p->count; i++) {
        unsigned more = served_by(p, p->windows[i].high);
        for (unsigned subset = 0; subset < 1U << i; subset++) {
            served[subset | 1U << i] = served[subset] | more;
        }
    }
    for (unsigned subset = 0; subset < 1U << p->count; subset++) {
        if (served[subset] == (1U << p->count) - 1) {
            best = SL_MIN(best, __builtin_popcount(subset));
        }
    }
    return best;
}

static void no_subset_of_knots_is_smaller(void **state) {
    (void)state;
    uint64_t seed = 1;
    sl_arena arena = {0};
    int saved_by_phase = 0;
    for (int trial = 0; trial < 3000; trial++) {
        problem p;
        random_problem(&seed, &p);
        int counts[2];
        for (int keep_zero = 0; keep_zero < 2; keep_zero++) {
            sl_knots knots = sl_stab(p.rows, p.row_count, keep_zero, &arena);
            require(knots.values);
            unsigned served = 0;
            for (int k = 0; k < knots.count; k++) {
                assert_true(knots.values[k] >= 0 && knots.values[k] < 1);
                assert_true(k == 0 || knots.values[k] > knots.values[k - 1]);
                served |= served_by(&p, knots.values[k]);
            }
            assert_int_equal(served, (1U << p.count) - 1);
            assert_true(!keep_zero || knots.values[0] == 0);
            assert_int_equal(knots.count, keep_zero + fewest(&p, keep_zero ? served_by(&p, 0) : 0));
            counts[keep_zero] = knots.count;
        }
        saved_by_phase += counts[0] < counts[1];
        sl_arena_reset(&arena);
    }
    assert_true(saved_by_phase > 300);
    sl_arena_free(&arena);
}

static void a_knot_is_in_the_middle_of_what_its_windows_share(void **state) {
    (void)state;
    sl_window first[] = {{0.125, 0.25, 0.375}, {0.5, 0.625, 0.75}};
    sl_window second[] = {{0.25, 0.375, 0.4375}};
    sl_arena arena = {0};
    sl_knots knots = sl_stab((sl_windows[]){{2, first}, {1, second}}, 2, false, &arena);
    require(knots.values && knots.count == 2);
    assert_near(knots.values[0], 0.3125, 0);
    assert_near(knots.values[1], 0.625, 0);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_subset_of_knots_is_smaller),
        cmocka_unit_test(a_knot_is_in_the_middle_of_what_its_windows_share),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
