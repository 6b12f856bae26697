/* The banded search for the fine match, against a plain search of all pairs. */
#include "check.h"
#include "kernels/path.h"
#include "reference.h"

enum {
    POINTS = 200,
    MOST = 480
};

typedef struct {
    double points[POINTS + 1][2];
    double places[POINTS + 1];
    double length;
} outline;

/* A lobed ring with a bay away from its first point. */
static void draw(uint64_t *seed, outline *o) {
    double depth = sl_random_real(seed, 0, 0.5);
    double bay = sl_random_real(seed, 2.9, 3.1);
    double phase = sl_random_real(seed, 0, 1);
    o->length = 0;
    for (int i = 0; i <= POINTS; i++) {
        double angle = 2 * M_PI * (i % POINTS) / POINTS;
        double radius = 1 + 0.05 * sin(angle) * sin(5 * angle + phase) -
                        depth * exp(-pow((angle - bay) / 0.15, 2));
        o->points[i][0] = radius * cos(angle);
        o->points[i][1] = radius * sin(angle);
        if (i > 0) {
            o->length +=
                hypot(o->points[i][0] - o->points[i - 1][0], o->points[i][1] - o->points[i - 1][1]);
        }
        o->places[i] = o->length;
    }
    for (int i = 0; i <= POINTS; i++) {
        o->places[i] /= o->length;
    }
}

static double cost_of(sl_trace a, int i, sl_trace b, int j, double step) {
    double distance = hypot((double)a.x[i] - b.x[j], (double)a.y[i] - b.y[j]);
    double turn = 1 - (double)a.tx[i] * b.tx[j] - (double)a.ty[i] * b.ty[j];
    return sqrt(distance * distance + 2 * step * step) + 2.8 * step * turn * turn;
}

/* The least cost of all paths; with `partners`, of those that pass within a sample of them. */
static double least_cost(sl_trace a, sl_trace b, double step, const double *partners) {
    static double totals[MOST + 2][MOST + 2];
    for (int j = -1; j <= b.count; j++) {
        double low = partners && j > 1 ? partners[j - 1] - 1 : -INFINITY;
        double high = partners && j >= 0 && j + 1 < b.count ? partners[j + 1] + 1 : INFINITY;
        for (int i = -1; i <= a.count; i++) {
            double total = i < 0 && j < 0 ? 0 : INFINITY;
            if (i >= 0 && j >= 0 && i >= low && i <= high) {
                double cost = cost_of(a, i, b, j, step);
                total =
                    cost + fmin(totals[j][i] + cost / 2, fmin(totals[j + 1][i], totals[j][i + 1]));
            }
            totals[j + 1][i + 1] = total;
        }
    }
    return totals[b.count + 1][a.count + 1];
}

static void the_partners_lie_on_a_path_of_least_cost(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 30; trial++) {
        outline outlines[2];
        draw(&seed, &outlines[0]);
        draw(&seed, &outlines[1]);
        const double lengths[2] = {outlines[0].length, outlines[1].length};
        int counts[2];
        sl_path_counts(lengths, fmax(lengths[0], lengths[1]) / (96 + 12 * trial), counts);
        int most = counts[0] > counts[1] ? counts[0] : counts[1];
        require(most <= MOST);
        char *memory = malloc(2 * sl_trace_make_bytes(most) + sl_path_bytes(most));
        require(memory);
        sl_room room = {memory};
        sl_trace traces[2];
        for (int k = 0; k < 2; k++) {
            sl_lap lap = {outlines[k].points[0], outlines[k].places, POINTS};
            traces[k] = sl_trace_make(lap, sl_pose_scaling(1), 0, counts[k], &room);
        }
        double step = lengths[0] / counts[0];
        double partners[MOST + 1] = {0};
        sl_path_find(traces[0], traces[1], step, room, partners);
        for (int j = 0; j < counts[1]; j++) {
            assert_true(partners[j] <= partners[j + 1]);
        }
        assert_near(partners[counts[1]] - partners[0], counts[0], 1e-12);
        double least = least_cost(traces[0], traces[1], step, NULL);
        assert_near(least_cost(traces[0], traces[1], step, partners), least, 1e-4 * least);
        free(memory);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_partners_lie_on_a_path_of_least_cost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
