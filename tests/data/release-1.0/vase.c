/* Fits a vase from points in memory, evaluates it, and writes it to the file named, if any.
 *
 *     cc vase.c -o vase $(pkg-config --cflags --libs stackloft) -lm && ./vase vase.h5
 */
#include <math.h>
#include <stdio.h>

#include <stackloft.h>

enum {
    SLICES = 21,
    AROUND = 48
};

static sl_stack make_vase(void) {
    static double points[SLICES * AROUND][3];
    static int64_t offsets[SLICES + 1];
    const double turn = 2 * acos(-1);
    for (int slice = 0; slice < SLICES; slice++) {
        double radius = 30 + 10 * sin(turn * slice / (SLICES - 1));
        for (int i = 0; i < AROUND; i++) {
            double *point = points[slice * AROUND + i];
            point[0] = radius * cos(turn * i / AROUND);
            point[1] = radius * sin(turn * i / AROUND);
            point[2] = 5.0 * slice;
        }
        offsets[slice + 1] = offsets[slice] + AROUND;
    }
    return (sl_stack){
        .name = "vase", .contour_count = SLICES, .offsets = offsets, .points = &points[0][0]};
}

static sl_code save(const char *path, const sl_options *options, const sl_engine *engine,
                    const sl_result *result, sl_error *error) {
    sl_surfaces_attributes attributes = {.options = *options, .units = "mm"};
    attributes.options.backend = sl_engine_backend(engine);
    snprintf(attributes.device, sizeof attributes.device, "%s", sl_engine_device(engine));
    sl_surfaces_writer *writer = NULL;
    sl_code code = sl_surfaces_writer_open(path, false, &attributes, &writer, error);
    if (code == SL_OK) {
        code = sl_surfaces_writer_add(writer, "vase", result, error);
    }
    if (code == SL_OK) {
        code = sl_surfaces_writer_finish(writer, error);
    }
    sl_surfaces_writer_close(writer);
    return code;
}

static void describe(const sl_result *result) {
    double point[3];
    double tangent[3];
    sl_surface_evaluate(&result->surfaces[0], 0.5, 0, 0, 0, point);
    sl_surface_evaluate(&result->surfaces[0], 0.5, 0, 1, 0, tangent); /* dS/du */
    printf("volume %.0f\n", result->volume);
    printf("halfway up: radius %.2f, slope %.2f\n", hypot(point[0], point[1]),
           hypot(tangent[0], tangent[1]) / fabs(tangent[2]));
}

int main(int argc, char **argv) {
    sl_options options = sl_options_default();
    sl_stack stack = make_vase();
    sl_engine *engine = NULL;
    sl_worker *worker = NULL;
    sl_result result = {.status = SL_STATUS_FAILED};
    sl_error error;
    sl_code code = sl_engine_open(&options, &engine, &error);
    if (code == SL_OK) {
        code = sl_worker_open(engine, &worker, &error);
    }
    if (code == SL_OK) {
        sl_worker_fit(worker, &stack, 1, &result);
    }
    bool fitted = result.status != SL_STATUS_FAILED;
    if (fitted) {
        describe(&result);
        code = argc > 1 ? save(argv[1], &options, engine, &result, &error) : SL_OK;
    }
    if (code != SL_OK || result.message) {
        fprintf(stderr, "%s\n", code != SL_OK ? error.text : result.message);
    }
    sl_result_free(&result);
    sl_worker_close(worker);
    sl_engine_close(engine);
    return fitted && code == SL_OK ? 0 : 1;
}
