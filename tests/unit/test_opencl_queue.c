/* The OpenCL queue in both shapes, by evaluating a surface whose points are known. */
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "backend/backend.h"
#include "check.h"
#include "kernels/grid.h"

enum {
    COLUMNS = 70 /* more than a team */
};

/* S(u, v) = (u, v, height u v), followed by the tasks and then their points. */
typedef struct {
    double knots[4], net[4][3], v[COLUMNS];
    sl_grid_task tasks[];
} saddle;

static size_t points_offset(size_t rows) {
    return sizeof(saddle) + rows * sizeof(sl_grid_task);
}

static void write_saddle(char *memory, size_t rows, double height) {
    saddle *job = (saddle *)memory;
    *job = (saddle){.knots = {0, 0, 1, 1}, .net = {{0}, {0, 1}, {1}, {1, 1, height}}};
    for (int j = 0; j < COLUMNS; j++) {
        job->v[j] = j / 128.0;
    }
    for (size_t i = 0; i < rows; i++) {
        job->tasks[i] = (sl_grid_task){
            .net = offsetof(saddle, net),
            .v = offsetof(saddle, v),
            .points = (sl_offset)(points_offset(rows) + i * sizeof(double[COLUMNS][3])),
            .u = (double)i / 4096,
            .degree_u = 1,
            .degree_v = 1,
            .rows = 2,
            .columns = 2,
            .count = COLUMNS,
        };
    }
}

/* Whether every point comes back exact, from launches of `step` rows. Safe in any thread. */
static bool evaluates(sl_queue *queue, size_t rows, size_t step, double height) {
    size_t start = points_offset(rows);
    size_t bytes = rows * sizeof(double[COLUMNS][3]);
    if (queue->reserve(queue, start + bytes, start + bytes + 1000, NULL) != SL_OK ||
        (uintptr_t)queue->memory % 64 != 0) {
        return false;
    }
    write_saddle(queue->memory, rows, height);
    memset(queue->memory + start, 0xFF, bytes);
    queue->upload(queue, 0, start);
    for (size_t i = 0; i < rows; i += step) {
        queue->run(queue, SL_KERNEL_GRID, points_offset(i), step, SL_STAGE_CHECK);
    }
    queue->download(queue, start, bytes);
    bool right = queue->wait(queue, NULL) == SL_OK;
    const double *point = (const double *)(queue->memory + start);
    for (size_t i = 0; i < rows; i++) {
        for (int j = 0; j < COLUMNS; j++, point += 3) {
            double u = (double)i / 4096;
            double v = j / 128.0;
            right = right && point[0] == u && point[1] == v && point[2] == height * u * v;
        }
    }
    return right;
}

static sl_queue *open_queue(void **state) {
    sl_device *device = *state;
    sl_queue *queue = NULL;
    require(device->open_queue(device, &queue, NULL) == SL_OK);
    return queue;
}

static void grows_and_is_reused(void **state) {
    sl_queue *queue = open_queue(state);
    const size_t sizes[] = {1, 40, 3, 41, 500, 2};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        assert_true(evaluates(queue, sizes[i], sizes[i], (double)i + 1));
    }
    const char *memory = queue->memory;
    assert_true(evaluates(queue, 500, 500, 9));
    assert_ptr_equal(queue->memory, memory);
    assert_true(queue->seconds[SL_STAGE_CHECK] > 0);
    assert_true(queue->seconds[SL_STAGE_SOLVE] == 0);
    queue->close(queue);
}

static void takes_any_number_of_commands(void **state) {
    sl_queue *queue = open_queue(state);
    assert_int_equal(queue->wait(queue, NULL), SL_OK);
    assert_int_equal(queue->reserve(queue, 0, 0, NULL), SL_OK);
    queue->upload(queue, 0, 0);
    queue->run(queue, SL_KERNEL_GRID, 0, 0, SL_STAGE_CHECK);
    queue->download(queue, 0, 0);
    assert_int_equal(queue->wait(queue, NULL), SL_OK);
    assert_true(evaluates(queue, 200, 1, 2));
    queue->close(queue);
}

static void refuses_more_than_the_device_holds(void **state) {
    sl_queue *queue = open_queue(state);
    sl_error error;
    assert_int_equal(queue->reserve(queue, 8, queue->device->most_bytes + 1, &error),
                     SL_ERROR_DEVICE);
    assert_non_null(strstr(error.text, "do not fit"));
    assert_true(evaluates(queue, 5, 5, 2));
    queue->close(queue);
}

/* Each launch is wider than any before it, and the last have over 65,535 work-items. */
static void *work(void *queue) {
    static atomic_size_t launches;
    bool right = true;
    for (size_t i = 0; i < 50; i++) {
        size_t rows = 900 + launches++;
        right = right && evaluates(queue, rows, rows, (double)i);
    }
    return right ? queue : NULL;
}

static void queues_work_side_by_side(void **state) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) {
        require(pthread_create(&threads[i], NULL, work, open_queue(state)) == 0);
    }
    for (int i = 0; i < 4; i++) {
        void *queue;
        require(pthread_join(threads[i], &queue) == 0 && queue);
        ((sl_queue *)queue)->close(queue);
    }
}

static int open_device(void **state) {
    sl_options options = sl_options_default();
    options.backend = SL_BACKEND_OPENCL;
    sl_device *device;
    sl_error error;
    if (sl_opencl_open(&options, &device, &error) != SL_OK) {
        print_error("%s\n", error.text);
        return -1;
    }
    *state = device;
    return 0;
}

static int close_device(void **state) {
    sl_device *device = *state;
    if (device) {
        device->close(device);
    }
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grows_and_is_reused),
        cmocka_unit_test(takes_any_number_of_commands),
        cmocka_unit_test(refuses_more_than_the_device_holds),
        cmocka_unit_test(queues_work_side_by_side),
    };
    setenv("STACKLOFT_OPENCL_SHAPE", "cpu", 1);
    int failed = cmocka_run_group_tests_name("cpu shape", tests, open_device, close_device);
    setenv("STACKLOFT_OPENCL_SHAPE", "gpu", 1);
    return failed + cmocka_run_group_tests_name("gpu shape", tests, open_device, close_device);
}
