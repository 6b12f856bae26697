#include "mesh/faces.h"
#include "mesh_shapes.h"
#include "solid/cross_section.h"
#include "solid/net.h"

static void assert_same_point(sl_vec a, sl_vec b) {
    assert_near(sl_vec_distance(a, b), 0, 1e-11);
}

static void check_band(const sl_surface *surface, const sl_surface *band, uint64_t *seed) {
    double from = band->knots_u[0];
    double to = band->knots_u[band->rows];
    for (int i = 1; i + band->degree_u < band->rows; i++) {
        const double *inner = band->knots_u + band->degree_u + i;
        assert_true(inner[0] < inner[band->degree_u - 1]);
    }
    assert_same_point(sl_net_point(band, 0, 0), sl_extended_point(surface, from, 0));
    assert_same_point(sl_net_point(band, band->rows - 1, band->columns - 1),
                      sl_extended_point(surface, to, 1));
    for (int i = 0; i < 20 && from >= 0 && to <= 1; i++) {
        double u = sl_random_real(seed, from, to);
        double v = sl_random_real(seed, 0, 1);
        assert_same_point(sl_net_evaluate(band, u, v), sl_net_evaluate(surface, u, v));
    }
}

/* Those of the last row, which is at `u`. */
static void check_arcs(const sl_surface *surface, const sl_bands *arcs, double u) {
    double v = 0;
    for (const sl_surface *arc = arcs->items; arc < arcs->items + arcs->count; arc++) {
        assert_near(arc->knots_u[0], v, 0);
        assert_same_point(sl_net_point(arc, 0, 0), sl_extended_point(surface, u, v));
        v = arc->knots_u[arc->rows];
        assert_same_point(sl_net_point(arc, arc->rows - 1, 0), sl_extended_point(surface, u, v));
    }
    assert_near(v, 1, 0);
}

static void bands_are_smooth_clamped_and_of_the_same_shape(void **state) {
    (void)state;
    sl_arena arena = {0};
    for (uint64_t run = 0; run < 200; run++) {
        uint64_t seed = run;
        sl_result result = shapes_start(1);
        sl_surface *surface = shapes_add_rough(&result, &seed);
        surface->end_extension[0][2] = -0.3;
        surface->end_extension[1][0] = 0.4;
        double from = sl_random_real(&seed, -1, 1.2);
        double to = sl_random_real(&seed, from, 2);
        sl_bands bands = {0};
        require(sl_bands_add(&bands, surface, from, to, &arena));
        for (const sl_surface *band = bands.items; band < bands.items + bands.count; band++) {
            assert_near(band->knots_u[0], from, 0);
            check_band(surface, band, &seed);
            from = band->knots_u[band->rows];
        }
        assert_near(from, to, 0);
        sl_faces faces;
        require(sl_faces_make(&bands, false, false, &arena, &faces));
        check_arcs(surface, &faces.rows[bands.count], to);
        sl_result_free(&result);
    }
    sl_arena_free(&arena);
}

static void knots_that_leave_it_smooth_add_no_bands(void **state) {
    (void)state;
    sl_arena arena = {0};
    sl_result result = shapes_start(1);
    const sl_surface *surface = shapes_add(&result, 3, 3, 64, 8);
    for (int i = 0; i < 64; i++) {
        int span = (i + 2) / 2;
        surface->knots_u[4 + i] = fmin(1, span / 31.0);
        shapes_set_circle(surface, i, (sl_vec){0, 0, i}, 1 + i % 3);
    }
    sl_bands bands = {0};
    require(sl_bands_add(&bands, surface, 0, 1, &arena));
    assert_int_equal(bands.count, 2);
    sl_result_free(&result);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bands_are_smooth_clamped_and_of_the_same_shape),
        cmocka_unit_test(knots_that_leave_it_smooth_add_no_bands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
