/* The search for crossings, against all pairs of edges of finely traced curves. */
#include "check.h"
#include "loft/contact/passing.h"
#include "loft/contact/search.h"
#include "reference.h"

enum {
    MOST_SPANS = 40,
    EACH = 16, /* points a span */
    MOST_POINTS = MOST_SPANS * EACH
};

static sl_arena arena;

/* A ruled band between two ellipses about (x, 0), of which a stretch is pushed about by `push`. */
static sl_sweep random_band(uint64_t *seed, int degree, const double x[2], double push) {
    double knots[MOST_SPANS];
    int spans = sl_random_int(seed, degree + 6, MOST_SPANS);
    random_steps(seed, spans, 4, knots);
    const sl_curve_space *space =
        sl_curve_space_make((sl_knots){spans, knots}, degree, true, &arena);
    require(space);
    double *curves = SL_NEW_ZEROED(&arena, double, 2 * sl_curve_length(space));
    require(curves);
    int start = sl_random_int(seed, 0, spans - 1);
    for (int k = 0; k < 2; k++) {
        double *curve = curves + k * sl_curve_length(space);
        for (int j = 0; j < spans; j++) {
            double most = (j - start + spans) % spans < 6 ? push : 0;
            double angle = 2 * SL_PI * j / spans;
            sl_curve_set(space, curve, j,
                         (sl_vec){x[k] + cos(angle) + sl_random_real(seed, -most, most),
                                  0.4 * sin(angle) + sl_random_real(seed, -most, most), k});
        }
        sl_curve_wrap(space, curve);
    }
    sl_sweep sweep = {.space = space,
                      .curves = curves,
                      .order = 2,
                      .weights = {{1, 0}, {0, 1}},
                      .heights = {0, 1},
                      .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                      .depth = INFINITY,
                      .box = {.high.z = 1},
                      .fresh = true};
    sl_sweep_bound(&sweep);
    return sweep;
}

/* Returns the number of edges. */
static int trace(const sl_sweep *sweep, double t, double *x, double *y) {
    const double *knots = sweep->space->knots + sweep->space->degree;
    int count = EACH * sweep->space->spans;
    for (int k = 0; k <= count; k++) {
        const double *span = knots + k % count / EACH;
        sl_vec point = sl_sweep_point(sweep, t, span[0] + (span[1] - span[0]) * (k % EACH) / EACH);
        x[k] = point.x;
        y[k] = point.y;
    }
    return count;
}

/* At how many of four instants some sweep crosses itself or the other, by more than a few edges. */
static int count_crossed(const sl_sweep *sweeps, int count) {
    int crossed = 0;
    for (int k = 0; k < 4; k++) {
        static double x[2 * MOST_POINTS + 2];
        static double y[2 * MOST_POINTS + 2];
        double t = (4 * k + 2.5) / SL_FEW_INSTANTS;
        int edges = trace(sweeps, t, x, y);
        int all =
            count > 1 ? edges + 1 + trace(sweeps + 1, t, x + edges + 1, y + edges + 1) : edges;
        bool found = false;
        for (int a = count > 1 ? edges + 1 : 0; a < all && !found; a++) {
            for (int b = 0; b < SL_MIN(edges, a - EACH) && !found; b++) {
                found = reference_edges_cross(x, y, a, b);
            }
        }
        crossed += found;
    }
    return crossed;
}

/* Whatever is reported must be a crossing. */
static void visit(void *context, const sl_contact *contact) {
    sl_vec places[2];
    for (int side = 0; side < 2; side++) {
        places[side] =
            sl_sweep_point(contact->sweeps[side], contact->t[side], sl_wrap(contact->v[side]));
    }
    assert_near(sl_vec_distance(places[0], places[1]), 0, 0.1);
    ++*(int *)context;
}

static bool always(void *context, const sl_sweep *a, const sl_sweep *b) {
    (void)context;
    return a != b;
}

static int count_found(const sl_sweep *sweeps, int count) {
    int found = 0;
    double effort = 1e9;
    sl_sweep_search search = {sweeps, count, always, visit, NULL, &found, &effort};
    require(sl_sweeps_search(&search, &arena) == SL_OK);
    return found;
}

static void a_band_that_crosses_itself_is_found(void **state) {
    (void)state;
    uint64_t seed = 1;
    int crossing = 0;
    for (int trial = 0; trial < 120; trial++) {
        double push = trial % 4 ? 0.7 : 0.002;
        sl_sweep sweep = random_band(&seed, 2 + trial % 5, (const double[]){0, 3}, push);
        bool crosses = count_crossed(&sweep, 1) > 1;
        int found = count_found(&sweep, 1);
        assert_true(crosses ? found > 0 : trial % 4 || found == 0);
        crossing += crosses;
    }
    assert_in_range(crossing, 10, 90);
    sl_arena_free(&arena);
}

/* The second starts clear of the first, and both move. */
static void two_bands_cross_if_one_catches_up(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 40; trial++) {
        double end = trial % 2 ? sl_random_real(&seed, 0.3, 1.2) : sl_random_real(&seed, 2.01, 2.1);
        sl_sweep sweeps[2] = {random_band(&seed, 2 + trial % 3, (const double[]){0, 5}, 0),
                              random_band(&seed, 2 + trial % 3, (const double[]){2.1, 5 + end}, 0)};
        assert_int_equal(count_crossed(sweeps, 2) > 0, trial % 2);
        assert_int_equal(count_found(sweeps, 2) > 0, trial % 2);
        assert_true(sl_sweep_surrounds(sweeps, 0.5, (sl_vec){2.6, 0.1, 0}));
        assert_false(sl_sweep_surrounds(sweeps, 0.5, (sl_vec){1.4, 0.1, 0}));
    }
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_band_that_crosses_itself_is_found),
        cmocka_unit_test(two_bands_cross_if_one_catches_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
