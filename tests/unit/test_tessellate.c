#include <string.h>

#include "mesh/tessellate.h"
#include "mesh_shapes.h"
#include "solid/net.h"

/* The result stays the caller's. */
static sl_code try_mesh(const sl_result *result, sl_caps caps, sl_tessellation options,
                        sl_mesh *mesh, sl_error *error) {
    sl_result borrowed = *result;
    sl_solid solid = shapes_solid(&borrowed, caps);
    sl_code code = sl_tessellate(&solid, &options, mesh, error);
    free(solid.topology.links);
    return code;
}

static sl_mesh mesh_of(const sl_result *result, sl_caps caps, sl_tessellation options) {
    sl_mesh mesh;
    sl_error error = {""};
    if (try_mesh(result, caps, options, &mesh, &error) != SL_OK) {
        fail_msg("%s", error.text);
        abort();
    }
    return mesh;
}

/* By Green's theorem on fine sections, which must be level. */
static double volume_of(const sl_surface *surface) {
    double volume = 0;
    for (int i = 0; i < 120; i++) {
        double u = (i + 0.5) / 120;
        double rise = sl_net_evaluate(surface, (i + 1.0) / 120, 0).z -
                      sl_net_evaluate(surface, i / 120.0, 0).z;
        sl_vec before = sl_net_evaluate(surface, u, 0);
        for (int j = 1; j <= 400; j++) {
            sl_vec point = sl_net_evaluate(surface, u, j / 400.0);
            volume += rise * sl_vec_cross(before, point).z / 2;
            before = point;
        }
    }
    return fabs(volume);
}

/* By Frank and Wolfe's pairwise steps, which share nothing with the code under test. */
static bool is_near_triangle(sl_vec point, const sl_vec corners[3], double within) {
    double weights[3] = {1, 0, 0};
    sl_vec miss = sl_vec_sub(point, corners[0]);
    for (int step = 0; step < 600 && sl_vec_length(miss) > within; step++) {
        int from = step % 3;
        int to = (step + 1) % 3;
        sl_vec edge = sl_vec_sub(corners[to], corners[from]);
        double moved = sl_vec_dot(miss, edge) / sl_vec_dot(edge, edge);
        moved = fmin(weights[from], fmax(-weights[to], moved));
        weights[from] -= moved;
        weights[to] += moved;
        miss = sl_vec_step(miss, edge, -moved);
    }
    return sl_vec_length(miss) <= within;
}

static bool is_near_mesh(sl_vec point, const sl_mesh *mesh, double within) {
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *at = mesh->triangles[t].corners;
        sl_vec corners[3] = {mesh->vertices[at[0]], mesh->vertices[at[1]], mesh->vertices[at[2]]};
        double reach = sl_vec_distance(corners[0], corners[1]) +
                       sl_vec_distance(corners[0], corners[2]) + within;
        if (sl_vec_distance(point, corners[0]) < reach &&
            is_near_triangle(point, corners, within)) {
            return true;
        }
    }
    return false;
}

static void surfaces_are_within_the_chord_error_but_not_far_within(void **state) {
    (void)state;
    for (uint64_t run = 0; run < (getenv("STACKLOFT_SOAK") ? 300 : 10); run++) {
        uint64_t seed = run;
        sl_result result = shapes_start(1);
        const sl_surface *surface = shapes_add_rough(&result, &seed);
        double chord_error = sl_random_real(&seed, 0.004, 0.03);
        sl_mesh mesh =
            mesh_of(&result, SL_CAPS_NONE, (sl_tessellation){.chord_error = chord_error});
        assert_near(mesh.chord_error, chord_error, 0);
        bool some_are_far = false;
        for (int i = 0; i < 1000; i++) {
            double u = sl_random_real(&seed, 0, 1);
            sl_vec point = sl_net_evaluate(surface, u, sl_random_real(&seed, 0, 1));
            assert_true(is_near_mesh(point, &mesh, chord_error));
            some_are_far = some_are_far || !is_near_mesh(point, &mesh, chord_error / 3);
        }
        assert_true(some_are_far);
        sl_mesh_clear(&mesh);
        sl_result_free(&result);
    }
}

static void a_straight_tube_needs_no_rows_between(void **state) {
    (void)state;
    sl_result result = shapes_start(1);
    const sl_surface *surface = shapes_add(&result, 3, 3, 200, 500);
    for (int i = 0; i < surface->rows; i++) {
        shapes_set_circle(surface, i, (sl_vec){0, 0, i}, 10);
    }
    sl_mesh mesh = mesh_of(&result, SL_CAPS_NONE, (sl_tessellation){.chord_error = 0.01});
    /* The fewest sides for that error are pi sqrt(r / 2e) = 71. */
    assert_in_range(mesh.triangle_count, 2 * 71, 2 * 2 * 2 * 71);
    sl_mesh_clear(&mesh);
    sl_result_free(&result);
}

static void a_grid_of_several_bands_gives_one_shell(void **state) {
    (void)state;
    sl_result result = shapes_start(1);
    shapes_set_circle(shapes_add_cylinder(&result, 0, 1, 0, 3, 1), 1, (sl_vec){0, 0, 3}, 0);
    sl_mesh mesh = mesh_of(&result, SL_CAPS_FLAT, (sl_tessellation){.chord_error = 1.3e-6});
    assert_int_equal(2 * mesh.vertex_count - mesh.triangle_count, 4);
    double radius = sl_vec_length(sl_net_evaluate(result.surfaces, 0, 0));
    assert_near(sl_mesh_volume(&mesh, 0, mesh.vertices[0]), SL_PI * radius * radius, 2e-5);
    int between = 0;
    for (int v = 0; v < mesh.vertex_count; v++) {
        between += mesh.vertices[v].z > 0.1 && mesh.vertices[v].z < 2.9;
    }
    assert_true(between > 0);
    sl_mesh_clear(&mesh);
    sl_result_free(&result);
}

static sl_result spindle(double scale, double length, sl_vec origin) {
    sl_result result = shapes_start(1);
    const sl_surface *surface = shapes_add(&result, 3, 3, 9, 16);
    for (int i = 0; i < 9; i++) {
        sl_vec centre = sl_vec_step(origin, (sl_vec){0, 0, cos(SL_PI * i / 8)}, length * scale);
        shapes_set_circle(surface, i, centre, scale * sin(SL_PI * i / 8));
    }
    return result;
}

static void the_default_keeps_the_volume_at_any_scale_and_faces_outward(void **state) {
    (void)state;
    const double cases[][2] = {{1, 1}, {1e-7, -1}, {1e5, 200}, {1, -0.02}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        sl_result result = spindle(cases[c][0], cases[c][1], (sl_vec){0, 0, 0});
        result.volume = volume_of(result.surfaces);
        result.area = 13 * cases[c][0] * cases[c][0] * fmax(fabs(cases[c][1]), 0.5);
        sl_mesh mesh = mesh_of(&result, SL_CAPS_FLAT, (sl_tessellation){0});
        assert_near(sl_tessellation_miss(&result, &mesh), 0, 2e-3);
        assert_int_equal(2 * mesh.vertex_count - mesh.triangle_count, 4);
        for (int t = 0; t < mesh.triangle_count; t++) {
            assert_int_equal(mesh.triangles[t].surface, 0);
        }
        sl_mesh_clear(&mesh);
        sl_result_free(&result);
    }
}

static int by_bytes(const void *a, const void *b) {
    return memcmp(a, b, sizeof(float[3]));
}

static void single_precision_keeps_vertices_apart_or_refuses(void **state) {
    (void)state;
    sl_result result = spindle(20, 1, (sl_vec){1e6, -1e6, 1e6});
    sl_mesh mesh = mesh_of(&result, SL_CAPS_FLAT, (sl_tessellation){.single = true});
    assert_true(mesh.rounded && mesh.chord_error > 0.0625);
    float(*places)[3] = calloc((size_t)mesh.vertex_count, sizeof *places);
    require(places);
    for (int v = 0; v < 3 * mesh.vertex_count; v++) {
        double xyz[3];
        sl_vec_store(mesh.vertices[v / 3], xyz);
        places[v / 3][v % 3] = (float)xyz[v % 3];
        assert_near(remainder(xyz[v % 3], 0.0625), 0, 0);
    }
    qsort(places, (size_t)mesh.vertex_count, sizeof *places, by_bytes);
    for (int v = 1; v < mesh.vertex_count; v++) {
        assert_int_not_equal(by_bytes(places[v - 1], places[v]), 0);
    }
    free(places);
    sl_mesh_clear(&mesh);
    sl_result_free(&result);

    result = spindle(20, 1, (sl_vec){1e9, 0, 0});
    assert_int_equal(
        try_mesh(&result, SL_CAPS_NONE, (sl_tessellation){.single = true}, &mesh, NULL),
        SL_ERROR_INPUT);
    mesh = mesh_of(&result, SL_CAPS_FLAT, (sl_tessellation){0});
    assert_false(mesh.single);
    sl_mesh_clear(&mesh);
    sl_result_free(&result);
}

static void a_chord_error_that_is_too_small_is_refused(void **state) {
    (void)state;
    sl_result result = spindle(1, 1, (sl_vec){0, 0, 0});
    sl_mesh mesh;
    sl_error error;
    assert_int_not_equal(
        try_mesh(&result, SL_CAPS_NONE, (sl_tessellation){.chord_error = 1e-12}, &mesh, &error),
        SL_OK);
    assert_non_null(strstr(error.text, "larger chord error"));
    sl_result_free(&result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(surfaces_are_within_the_chord_error_but_not_far_within),
        cmocka_unit_test(a_straight_tube_needs_no_rows_between),
        cmocka_unit_test(a_grid_of_several_bands_gives_one_shell),
        cmocka_unit_test(the_default_keeps_the_volume_at_any_scale_and_faces_outward),
        cmocka_unit_test(single_precision_keeps_vertices_apart_or_refuses),
        cmocka_unit_test(a_chord_error_that_is_too_small_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
