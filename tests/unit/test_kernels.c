/* The matrices and solutions of every backend and solver, against a dense computation. */
#include <lapacke.h>
#include <string.h>

#include "check.h"

#include "loft/plan/rows.h"
#include "loft/solve/solvers.h"
#include "reference.h"

enum {
    ROWS = 6,   /* more than the lanes */
    MOST = 100, /* unknowns: more than a team */
    SIZE = 2 * MOST
};

/* Rows on random common knots. The last is solved on some of them, and has a corner. */
typedef struct {
    sl_options options;
    sl_fit fit;
    sl_arena arena;
    sl_loft loft;
    sl_row rows[ROWS];
    double knots[MOST], own[MOST];
    double t[ROWS][MOST];
    sl_vec points[ROWS][MOST];
} problem;

static void random_problem(uint64_t *seed, problem *p, int degree, bool closed) {
    p->options = sl_options_default();
    p->options.degree_v = degree;
    p->options.open = !closed;
    p->options.solver = SL_SOLVER_BATCHED;
    p->options.beta = sl_random_real(seed, 0.001, 1);
    p->fit = (sl_fit){.options = &p->options};
    int spans = 3 * sl_random_int(seed, degree + 1, 30);
    random_steps(seed, spans, 5, p->knots);
    p->loft = (sl_loft){.fit = &p->fit, .row_count = ROWS, .rows = p->rows};
    const sl_curve_space *common =
        sl_curve_space_make((sl_knots){spans, p->knots}, degree, closed, &p->arena);
    for (int r = 0; r < ROWS; r++) {
        sl_row *row = &p->rows[r];
        *row = (sl_row){
            .closed = closed, .t = p->t[r], .points = p->points[r], .stale = true, .space = common};
        for (int k = closed; k < spans; k += sl_random_int(seed, 2, 3)) {
            double span = sl_cyclic(p->knots, spans, k + 1) - p->knots[k];
            p->own[row->count] = p->knots[k];
            row->t[row->count] = sl_snap(p->knots[k] + span * (degree % 2 ? 0.1 : 0.9));
            row->points[row->count++] =
                (sl_vec){sl_random_real(seed, -1, 1), sl_random_real(seed, -1, 1), r};
        }
    }
    sl_row *last = &p->rows[ROWS - 1];
    double corner[SL_MAX_ORDER];
    for (int k = 0; k < degree; k++) {
        corner[k] = last->t[1];
    }
    sl_knots own =
        sl_knots_union((sl_knots){last->count, p->own}, (sl_knots){degree, corner}, &p->arena);
    last->space = sl_curve_space_make(own, degree, closed, &p->arena);
    require(common && last->space);
}

typedef struct {
    int unknowns, columns;
    double matrix[SIZE][SIZE]; /* [K N'; N 0] */
    double solution[3][SIZE];
} dense;

/* Chebyshev-spaced interpolatory quadrature (Fejer's first rule), exact to degree 11. */
static void add_span(const double *knots, int span, int degree, const sl_system *system, dense *d) {
    enum {
        NODES = 12
    };
    double radius = (knots[span + degree + 1] - knots[span + degree]) / 2;
    for (int node = 0; radius > 0 && node < NODES; node++) {
        double angle = SL_PI * (node + 0.5) / NODES;
        double weight = 1;
        for (int k = 1; k <= NODES / 2; k++) {
            weight -= 2 * cos(2 * k * angle) / (4 * k * k - 1);
        }
        double x = knots[span + degree] + radius * (1 + cos(angle));
        for (int order = 1; order <= 2; order++) {
            double values[SL_MAX_ORDER];
            for (int a = 0; a <= degree; a++) {
                values[a] = reference_basis(knots, span + a, degree, x, order);
            }
            double factor =
                weight * 2 / NODES * radius * (order == 1 ? system->alpha : system->beta);
            for (int a = 0; a <= degree; a++) {
                for (int b = 0; b <= degree; b++) {
                    d->matrix[(span + a) % d->unknowns][(span + b) % d->unknowns] +=
                        factor * values[a] * values[b];
                }
            }
        }
    }
}

static void build_dense(sl_team team, const sl_system *system, int degree, dense *d) {
    const double *knots = SL_AT(double, team, system->space.knots);
    memset(d, 0, sizeof *d);
    d->columns = system->space.spans + degree;
    d->unknowns = system->space.periodic ? system->space.spans : d->columns;
    for (int span = 0; span < system->space.spans; span++) {
        add_span(knots, span, degree, system, d);
    }
    for (int i = 0; i < system->row.count; i++) {
        double t = SL_AT(double, team, system->row.parameters)[i];
        for (int j = 0; j < d->columns; j++) {
            double value = reference_basis(knots, j, degree, t < knots[degree] ? t + 1 : t, 0);
            d->matrix[d->unknowns + i][j % d->unknowns] += value;
            d->matrix[j % d->unknowns][d->unknowns + i] += value;
        }
        for (int c = 0; c < 3; c++) {
            d->solution[c][d->unknowns + i] = SL_AT(double, team, system->row.points)[3 * i + c];
        }
    }
}

static void check_matrices(sl_team team, const sl_system *system, int degree, const dense *d) {
    int n = d->unknowns;
    for (int j = 0; j < n; j++) {
        const double *column = SL_AT(double, team, system->stiffness) + j * (degree + 1);
        for (int k = 0; k <= degree && 2 * degree < n; k++) {
            double repeated = j + n < d->columns ? column[n * (degree + 1) + k] : 0;
            assert_near(column[k] + repeated, d->matrix[j][(j + k) % n], 1e-11 * d->matrix[j][j]);
        }
    }
    for (int i = 0; i < system->row.count; i++) {
        for (int k = 0; k <= degree; k++) {
            assert_near(SL_AT(double, team, system->basis)[k * system->row.count + i],
                        d->matrix[n + i][(SL_AT(int, team, system->spans)[i] + k) % n], 1e-13);
        }
    }
}

static void solve_dense(dense *d, int points) {
    double scale = 1 / d->matrix[0][0];
    for (int i = 0; i < d->unknowns * d->unknowns; i++) {
        d->matrix[i / d->unknowns][i % d->unknowns] *= scale;
    }
    lapack_int pivots[SIZE];
    require(LAPACKE_dgesv(LAPACK_COL_MAJOR, d->unknowns + points, 3, (double *)d->matrix, SIZE,
                          pivots, (double *)d->solution, SIZE) == 0);
}

/* Then spoils the curve, so that the next solver has to write it again. */
static void check_curve(sl_team team, const sl_system *system, const dense *d) {
    for (int c = 0; c < 3; c++) {
        double *curve = SL_AT(double, team, system->curve) + c * system->space.stride;
        for (int j = 0; j < d->columns; j++) {
            double expected = d->solution[c][j % d->unknowns];
            assert_near(curve[j], expected, 1e-9 * (1 + fabs(expected)));
            curve[j] = NAN;
        }
    }
}

/* Everything that the kernels should write is NaN first. */
static sl_job run_kernels(sl_queue *queue, problem *p) {
    sl_job job = sl_job_begin(queue);
    for (int pass = 0; pass < 2; pass++) {
        sl_plan_rows(&job, &p->loft);
        sl_plan_rows_end(&job);
        if (job.dry) {
            require(sl_job_reserve(&job, NULL) == SL_OK);
            memset(queue->memory, 0xFF, job.start[SL_REGION_TABLES]);
        }
    }
    sl_job_upload(&job, 0, SL_REGION_MATRICES);
    for (int kernel = SL_KERNEL_SPANS; kernel <= SL_KERNEL_SOLVE; kernel++) {
        sl_job_run(&job, (sl_kernel)kernel, SL_STAGE_KERNELS);
    }
    sl_job_download(&job, SL_REGION_SOLVED, SL_REGION_MATRICES);
    require(queue->wait(queue, NULL) == SL_OK);
    return job;
}

static void check_problem(sl_queue *queue, problem *p, int degree) {
    static dense d;
    sl_arena arena = {0};
    sl_job job = run_kernels(queue, p);
    sl_team team = {.memory = queue->memory};
    const sl_system *systems = SL_JOB_AT(sl_system, &job, job.start[SL_KERNEL_BASIS]);
    for (const sl_system *system = systems; system < systems + ROWS; system++) {
        build_dense(team, system, degree, &d);
        check_matrices(team, system, degree, &d);
        solve_dense(&d, system->row.count);
        assert_int_equal(*SL_AT(int, team, system->solved), 1);
        check_curve(team, system, &d);
        require(sl_solve_reduced(team, system, 1, degree, &arena) == SL_OK);
        check_curve(team, system, &d);
        require(sl_solve_pivoted(team, system, degree, &arena) == SL_OK);
        check_curve(team, system, &d);
    }
    sl_arena_free(&arena);
}

/* The state names the OpenCL shape, or is NULL for the CPU path. */
static void matrices_and_solutions_are_the_dense_ones(void **state) {
    static problem p;
    uint64_t seed = 1;
    if (*state) {
        setenv("STACKLOFT_OPENCL_SHAPE", *state, 1);
    }
    /* Each degree is a build of its own, and the shape matters only to how the work is shared. */
    int step = *state && strcmp(*state, "gpu") == 0 ? 3 : 1;
    for (int degree = 6; degree >= 2; degree -= step) {
        sl_options options = sl_options_default();
        options.degree_v = degree;
        options.backend = SL_BACKEND_OPENCL;
        sl_device *device;
        sl_queue *queue;
        require((*state ? sl_opencl_open : sl_cpu_open)(&options, &device, NULL) == SL_OK);
        require(device->open_queue(device, &queue, NULL) == SL_OK);
        for (int trial = 0; trial < 6; trial++) {
            random_problem(&seed, &p, degree, trial % 3 != 0);
            check_problem(queue, &p, degree);
            sl_arena_free(&p.arena);
        }
        queue->close(queue);
        device->close(device);
    }
}

int main(void) {
    static char cpu[] = "cpu";
    static char gpu[] = "gpu";
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrices_and_solutions_are_the_dense_ones),
        cmocka_unit_test_prestate(matrices_and_solutions_are_the_dense_ones, cpu),
        cmocka_unit_test_prestate(matrices_and_solutions_are_the_dense_ones, gpu),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
