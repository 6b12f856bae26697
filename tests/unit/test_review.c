/* A row on knots that meet the paper's condition, and yet make its system singular or nearly so. */
#include "check.h"
#include "counterexample.h"
#include "loft/engine.h"
#include "loft/finish.h"
#include "loft/round.h"
#include "loft/states.h"
#include "reference.h"

enum {
    N = COUNTER_POINTS
};

/* Fits a cylinder with slightly rough sections on the counterexample's knots. */
static void fit_on_share(double share, sl_solver solver, sl_result *result, uint64_t *repaired) {
    double t[N];
    double knots[N];
    counterexample(share, t, knots);
    uint64_t seed = 1;
    sl_vec points[2 * N];
    for (int i = 0; i < 2 * N; i++) {
        double radius = sl_random_real(&seed, 0.9999, 1.0001);
        double angle = 2 * SL_PI * t[i % N];
        points[i] = (sl_vec){radius * cos(angle), radius * sin(angle), i >= N};
    }
    sl_stack stack = {
        .contour_count = 2, .offsets = (int64_t[]){0, N, N + N}, .points = &points->x};
    sl_options options = sl_options_default();
    options.backend = SL_BACKEND_CPU;
    options.solver = solver;
    options.align = false;
    options.tolerance = SL_OFF;
    sl_engine *engine;
    sl_worker *worker;
    require(sl_engine_open(&options, &engine, NULL) == SL_OK);
    require(sl_worker_open(engine, &worker, NULL) == SL_OK);
    sl_fit fit;
    sl_fit_begin(&fit, &stack, &engine->settings, &worker->arena, &worker->scratch);
    sl_fit_advance(&fit, &worker->statistics);
    require(fit.state == SL_FIT_SOLVING);
    sl_loft *loft = fit.lofts;
    loft->patches->knots = (sl_knots){N, knots};
    for (int r = 0; r < 2; r++) {
        loft->rows[r].space = sl_curve_space_make(loft->patches->knots, 3, true, &worker->arena);
        for (int i = 0; i < N; i++) {
            loft->rows[r].t[i] = t[i];
        }
    }
    for (; fit.state != SL_FIT_DONE; sl_fit_advance(&fit, &worker->statistics)) {
        sl_round_item item = {.loft = loft};
        if (fit.state == SL_FIT_MEASURING) {
            item = (sl_round_item){.sheet = fit.sheets};
        }
        sl_job job = sl_job_begin(worker->cpu);
        sl_round_add(&job, item);
        require(sl_round_run(&job, &item, 1, &worker->statistics, NULL) == SL_OK);
    }
    *repaired = fit.rows_repaired;
    sl_solid solid;
    sl_fit_finish(&fit, &solid);
    *result = solid.result;
    free(solid.topology.links);
    sl_worker_close(worker);
    sl_engine_close(engine);
}

static void singular_and_poor_systems_are_repaired_and_good_ones_left(void **state) {
    (void)state;
    const double shares[] = {0.5, SINGULAR_SHARE, SINGULAR_SHARE - 1e-9, SINGULAR_SHARE + 1e-5};
    for (int i = 0; i < 8; i++) {
        sl_result result;
        uint64_t repaired;
        fit_on_share(shares[i / 2], (sl_solver)(i % 2), &result, &repaired);
        require(result.status == SL_STATUS_FINE);
        assert_int_equal(repaired > 0, i >= 2);
        assert_int_equal(result.surfaces->columns > N + 3, i >= 2);
        assert_near(result.residual, 0, 1e-11);
        for (int k = 0; k < 1000; k++) {
            double point[3];
            sl_surface_evaluate(result.surfaces, k % 2, k / 1000.0, 0, 0, point);
            assert_near(hypot(point[0], point[1]), 1, 0.005);
        }
        sl_result_free(&result);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(singular_and_poor_systems_are_repaired_and_good_ones_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
