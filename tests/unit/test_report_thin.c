#include "check.h"

#include "base/result.h"
#include "report/thin.h"

/* The saddle (u, v, u v), as a bilinear surface. */
static sl_result saddle(int rows, int columns) {
    sl_surface *surface = malloc(sizeof *surface);
    require(surface);
    *surface =
        (sl_surface){.degree_u = 1, .degree_v = 1, .rows = rows, .columns = columns, .sign = -1};
    require(sl_surface_allocate(surface));
    for (int i = -1; i <= rows; i++) {
        surface->knots_u[i + 1] = fmin(fmax(i, 0) / (rows - 1), 1);
    }
    for (int j = -1; j <= columns; j++) {
        surface->knots_v[j + 1] = fmin(fmax(j, 0) / (columns - 1), 1);
    }
    double *point = surface->control_points;
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++, point += 3) {
            point[0] = surface->knots_u[i + 1];
            point[1] = surface->knots_v[j + 1];
            point[2] = point[0] * point[1];
        }
    }
    return (sl_result){.surface_count = 1, .surfaces = surface};
}

static void a_net_that_fits_is_kept(void **state) {
    (void)state;
    sl_result result = saddle(20, 50);
    sl_page_shape shape;
    require(sl_thin_shape(&result, NULL, 1000, &shape));
    assert_false(shape.sampled);
    assert_int_equal(shape.surfaces->columns, 50);
    sl_result_free(&result);
}

static void a_large_net_becomes_points_of_its_surface(void **state) {
    (void)state;
    const int cases[][4] = {{5, 4000, 5, 180}, {2000, 10, 90, 10}, {100, 200, 30, 30}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        sl_result result = saddle(cases[c][0], cases[c][1]);
        sl_page_shape shape;
        require(sl_thin_shape(&result, NULL, 901, &shape));
        assert_true(shape.sampled);
        assert_int_equal(shape.surfaces->sign, -1);
        assert_int_equal(shape.surfaces->rows, cases[c][2]);
        assert_int_equal(shape.surfaces->columns, cases[c][3]);
        for (int k = 0; k <= 7; k++) {
            double point[3];
            sl_surface_evaluate(shape.surfaces, k / 7.0, 1 - k / 7.0, 0, 0, point);
            assert_near(point[0], k / 7.0, 1e-12);
            assert_near(point[2], k / 7.0 * (1 - k / 7.0), 1e-12);
        }
        sl_result_free(&result);
    }
}

static void contours_give_way_where_they_are_many(void **state) {
    (void)state;
    int64_t offsets[1001];
    const size_t cases[][4] = {{2, 5000, 1, 10}, {1000, 10, 10, 1}, {10, 100, 1, 1}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        for (size_t i = 0; i <= cases[c][0]; i++) {
            offsets[i] = (int64_t)(i * cases[c][1]);
        }
        sl_stack stack = {.contour_count = cases[c][0], .offsets = offsets};
        sl_page_shape shape;
        require(sl_thin_shape(&(sl_result){0}, &stack, 1001, &shape));
        assert_int_equal(shape.contour_stride, cases[c][2]);
        assert_int_equal(shape.point_stride, cases[c][3]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_net_that_fits_is_kept),
        cmocka_unit_test(a_large_net_becomes_points_of_its_surface),
        cmocka_unit_test(contours_give_way_where_they_are_many),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
