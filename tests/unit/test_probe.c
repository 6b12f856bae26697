/* Points and sections of a pipe, through the public functions. */
#include "mesh_shapes.h"
#include "stackloft.h"

/* Of a periodic cubic with 48 control points on the unit circle. */
static double unit_radius(void) {
    return (2 + cos(2 * SL_PI / 48)) / 3;
}

/* From z = 0 to 6, with radii of about 2 and 5. The solid is gone before the probe is asked. */
static sl_probe *open_pipe(sl_caps caps) {
    sl_result result = shapes_start(2);
    shapes_add_cylinder(&result, 0, 5, 0, 6, 1);
    shapes_add_cylinder(&result, 0, 2, 0, 6, -1);
    sl_solid solid = shapes_solid(&result, caps);
    sl_probe *probe;
    require(sl_probe_open(&solid, NULL, 0.002, &probe, NULL) == SL_OK);
    sl_solid_clear(&solid);
    return probe;
}

static double area_of(const sl_cut *cut, size_t contour, sl_vec normal) {
    const sl_stack *stack = sl_cut_stack(cut);
    const double *points = stack->points + 3 * stack->offsets[contour];
    int64_t count = stack->offsets[contour + 1] - stack->offsets[contour];
    double twice = 0;
    for (int64_t p = 0; p < count; p++) {
        sl_vec next = sl_vec_load(points + 3 * ((p + 1) % count));
        twice += sl_vec_dot(sl_vec_cross(sl_vec_load(points + 3 * p), next), sl_vec_unit(normal));
    }
    return twice / 2;
}

static void points_are_inside_as_the_closed_form_says(void **state) {
    (void)state;
    sl_probe *probe = open_pipe(SL_CAPS_FLAT);
    double accuracy = sl_probe_accuracy(probe);
    assert_near(accuracy, 0.002, 1e-5);
    uint64_t seed = 1;
    for (int n = 0; n < 20000; n++) {
        /* Whole heights put many of them on the caps. */
        double point[3] = {sl_random_real(&seed, -6, 6), sl_random_real(&seed, -6, 6),
                           sl_random_int(&seed, -1, 7)};
        double radius = hypot(point[0], point[1]) / unit_radius();
        bool inside;
        assert_int_equal(sl_probe_contains(probe, point, 1, &inside, NULL), SL_OK);
        if (fmin(fabs(radius - 2), fabs(radius - 5)) > accuracy) {
            assert_int_equal(inside, radius > 2 && radius < 5 && point[2] >= 0 && point[2] <= 6);
        }
    }
    const double odd[] = {NAN, 3, 3, 3, INFINITY, 3, 3, 0, -1e300, 3, 0, 3};
    bool inside[4];
    assert_int_equal(sl_probe_contains(probe, odd, 4, inside, NULL), SL_OK);
    assert_true(!inside[0] && !inside[1] && !inside[2] && inside[3]);
    sl_probe_close(probe);
}

static void sections_have_the_areas_of_their_ellipses(void **state) {
    (void)state;
    sl_probe *probe = open_pipe(SL_CAPS_FLAT);
    static const struct {
        double z, normal[3], stretch;
    } planes[] = {{0, {0, 0, 1}, 1},          {6, {0, 0, 1}, 1},    {6, {0, 0, -1e-300}, 1},
                  {3, {5, 0, 12}, 13.0 / 12}, {6.01, {0, 0, 1}, 0}, {-1e300, {0, 0, 1}, 0}};
    for (size_t p = 0; p < sizeof planes / sizeof *planes; p++) {
        sl_cut *cut;
        const double *normal = planes[p].normal;
        require(sl_probe_section(probe, (double[]){0, 0, planes[p].z}, normal, &cut, NULL) ==
                SL_OK);
        assert_int_equal(sl_cut_stack(cut)->contour_count, planes[p].stretch > 0 ? 2 : 0);
        if (planes[p].stretch > 0) {
            sl_vec way = {normal[0] / fabs(normal[2]), 0, copysign(1, normal[2])};
            double unit = SL_PI * unit_radius() * unit_radius() * planes[p].stretch;
            assert_near(fmax(area_of(cut, 0, way), area_of(cut, 1, way)) / unit, 25, 0.02);
            assert_near(fmin(area_of(cut, 0, way), area_of(cut, 1, way)) / unit, -4, 0.008);
            assert_true(sl_cut_is_closed(cut, 0) && sl_cut_is_closed(cut, 1));
        }
        sl_cut_free(cut);
    }
    sl_probe_close(probe);
}

static void without_caps_there_are_open_curves_and_no_inside(void **state) {
    (void)state;
    sl_probe *probe = open_pipe(SL_CAPS_NONE);
    const double origin[3] = {0};
    sl_cut *cut;
    require(sl_probe_section(probe, origin, (double[]){1, 1, 0}, &cut, NULL) == SL_OK);
    assert_int_equal(sl_cut_stack(cut)->contour_count, 4);
    for (size_t c = 0; c < 4; c++) {
        assert_false(sl_cut_is_closed(cut, c));
    }
    sl_cut_free(cut);
    bool inside;
    assert_int_equal(sl_probe_contains(probe, origin, 1, &inside, NULL), SL_ERROR_INPUT);
    sl_probe_close(probe);
}

static void planes_that_are_none_are_refused(void **state) {
    (void)state;
    sl_probe *probe = open_pipe(SL_CAPS_FLAT);
    const double zero[3] = {0};
    const double up[3] = {0, 0, 1};
    const double lost[3] = {NAN, 0, 1};
    sl_cut *cut;
    assert_int_equal(sl_probe_section(probe, zero, zero, &cut, NULL), SL_ERROR_ARGUMENT);
    assert_int_equal(sl_probe_section(probe, zero, lost, &cut, NULL), SL_ERROR_ARGUMENT);
    assert_int_equal(sl_probe_section(probe, lost, up, &cut, NULL), SL_ERROR_ARGUMENT);
    assert_int_equal(sl_probe_slices(probe, NULL, NULL, 0, &cut, NULL), SL_ERROR_ARGUMENT);
    assert_int_equal(sl_probe_slices(probe, NULL, NULL, 1e-300, &cut, NULL), SL_ERROR_ARGUMENT);
    assert_null(cut);
    sl_probe_close(probe);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_are_inside_as_the_closed_form_says),
        cmocka_unit_test(sections_have_the_areas_of_their_ellipses),
        cmocka_unit_test(without_caps_there_are_open_curves_and_no_inside),
        cmocka_unit_test(planes_that_are_none_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
