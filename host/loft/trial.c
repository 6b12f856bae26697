#include "loft/trial.h"

#include <math.h>

#include "base/error.h"
#include "base/result.h"
#include "base/vector.h"
#include "loft/engine.h"

enum {
    CONTOURS = 18, /* more rows than a compiler for CPUs puts in one vector */
    FEW = 9,       /* points of a contour */
    MANY = 66,     /* of the first: more than a team has members */
    POINTS = MANY + (CONTOURS - 1) * FEW,
    JAGGED_CONTOURS = 4,
    JAGGED_POINTS = 24,
    STEPS = 3 /* of the grid, each way */
};

/* Far above rounding on a stack of this size, and far below any fault. */
static const double MOST_DIFFERENCE = 1e-8;

typedef struct {
    sl_result result;
    sl_statistics statistics;
    double grid[STEPS * STEPS * 3];
} outcome;

/* Lobed rings. In every other one two points nearly coincide, so that its row takes the solver more
 * rounds than its neighbours: work-items that part ways are what compilers get wrong. */
static int draw_lobed(int64_t offsets[CONTOURS + 1], double points[POINTS][3]) {
    offsets[0] = 0;
    for (int c = 0; c < CONTOURS; c++) {
        int count = c == 0 ? MANY : FEW;
        offsets[c + 1] = offsets[c] + count;
        for (int i = 0; i < count; i++) {
            double place = c % 2 && i == 5 ? 4.0001 : i;
            double angle = 2 * M_PI * place / count;
            double radius = 1 + 0.2 * cos(3 * angle + 0.3 * c);
            double *point = points[offsets[c] + i];
            point[0] = radius * cos(angle);
            point[1] = radius * sin(angle);
            point[2] = 0.5 * c;
        }
    }
    return CONTOURS;
}

/* Rough rings of unlike shapes, which a kernel must match. */
static int draw_jagged(int64_t offsets[CONTOURS + 1], double points[POINTS][3]) {
    offsets[0] = 0;
    for (int c = 0; c < JAGGED_CONTOURS; c++) {
        offsets[c + 1] = offsets[c] + JAGGED_POINTS;
        for (int i = 0; i < JAGGED_POINTS; i++) {
            double angle = 2 * M_PI * i / JAGGED_POINTS + c;
            double radius = 1 + 0.06 * (i % 2) + 0.15 * cos((2 + c % 2) * angle);
            sl_vec point = {radius * cos(angle), radius * sin(angle), 0.5 * c};
            sl_vec_store(point, points[offsets[c] + i]);
        }
    }
    return JAGGED_CONTOURS;
}

/* Returns the number of contours. */
typedef int drawing(int64_t offsets[CONTOURS + 1], double points[POINTS][3]);

static sl_code fit(sl_engine *engine, drawing *draw, outcome *out, sl_error *error) {
    static const double steps[STEPS] = {0, 0.4, 1};
    double points[POINTS][3];
    int64_t offsets[CONTOURS + 1];
    int count = draw(offsets, points);
    const sl_stack stack = {.contour_count = count, .offsets = offsets, .points = &points[0][0]};
    sl_worker *worker;
    SL_TRY(sl_worker_open(engine, &worker, error));
    sl_worker_fit(worker, &stack, 1, &out->result);
    sl_code code = SL_OK;
    if (out->result.surface_count > 0) {
        code = sl_worker_evaluate(worker, out->result.surfaces, steps, STEPS, steps, STEPS,
                                  out->grid, error);
    }
    out->statistics = sl_worker_statistics(worker);
    sl_worker_close(worker);
    if (out->statistics.device_failures > 0) {
        return SL_FAIL(error, SL_ERROR_DEVICE, "%s", out->statistics.device_error.text);
    }
    return code;
}

static bool agree(const double *a, const double *b, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(a[i] - b[i]) <= MOST_DIFFERENCE)) {
            return false;
        }
    }
    return true;
}

static bool nets_agree(const sl_result *a, const sl_result *b) {
    if (a->surface_count != b->surface_count) {
        return false;
    }
    for (size_t i = 0; i < a->surface_count; i++) {
        const sl_surface *s = &a->surfaces[i];
        const sl_surface *t = &b->surfaces[i];
        if (s->rows != t->rows || s->columns != t->columns ||
            !agree(s->control_points, t->control_points, 3 * sl_surface_net(s))) {
            return false;
        }
    }
    return true;
}

/* What the device got wrong, or NULL. */
static const char *find_fault(const outcome *device, const outcome *cpu) {
    const sl_result *a = &device->result;
    const sl_result *b = &cpu->result;
    if (!nets_agree(a, b)) {
        return "control points";
    }
    if (a->status != b->status || !agree(&a->residual, &b->residual, 1) ||
        !agree(&a->stray, &b->stray, 1)) {
        return "checks";
    }
    if (!agree(&a->volume, &b->volume, 1) || !agree(&a->area, &b->area, 1) ||
        !agree(a->centroid, b->centroid, 3)) {
        return "measures";
    }
    if (!agree(device->grid, cpu->grid, sizeof cpu->grid / sizeof *cpu->grid)) {
        return "surface points";
    }
    if (device->statistics.rows_solved_again != cpu->statistics.rows_solved_again) {
        return "solved rows";
    }
    return NULL;
}

static sl_code compare(sl_engine *engine, sl_device *device, drawing *draw, outcome *on_device,
                       outcome *on_cpu, sl_error *error) {
    engine->opencl = NULL;
    SL_TRY(fit(engine, draw, on_cpu, error));
    if (on_cpu->result.status == SL_STATUS_FAILED) {
        return SL_FAIL_MEMORY(error); /* nothing else can fail this stack */
    }
    engine->opencl = device;
    SL_TRY(fit(engine, draw, on_device, error));
    const char *fault = find_fault(on_device, on_cpu);
    if (fault) {
        return SL_FAIL(error, SL_ERROR_DEVICE,
                       "it computes wrongly: in a trial fit, its %s differ from the CPU path's",
                       fault);
    }
    return SL_OK;
}

sl_code sl_trial_run(sl_device *device, const sl_options *options, sl_error *error) {
    sl_options plain = sl_options_default();
    plain.degree_u = options->degree_u;
    plain.degree_v = options->degree_v;
    plain.solver = options->solver;
    sl_engine engine = {.settings = sl_settings_make(&plain)};
    SL_TRY(sl_cpu_open(&plain, &engine.cpu, error));
    sl_code code = SL_OK;
    for (int k = 0; code == SL_OK && k < 2; k++) {
        outcome on_device = {0};
        outcome on_cpu = {0};
        code = compare(&engine, device, k ? draw_jagged : draw_lobed, &on_device, &on_cpu, error);
        sl_result_free(&on_device.result);
        sl_result_free(&on_cpu.result);
    }
    engine.cpu->close(engine.cpu);
    return code;
}
