#include "check.h"
#include "mesh/mesh.h"

static void a_tetrahedron_is_closed_until_a_triangle_is_turned_or_missing(void **state) {
    (void)state;
    sl_vec vertices[4] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    sl_triangle triangles[4] = {{{0, 2, 1}, 0}, {{0, 1, 3}, 0}, {{1, 2, 3}, 0}, {{0, 3, 2}, 0}};
    sl_mesh mesh = {4, 4, .vertices = vertices, .triangles = triangles};
    assert_near(sl_mesh_volume(&mesh, 0, (sl_vec){3, -2, 5}), 1.0 / 6, 1e-14);
    sl_arena arena = {0};
    assert_int_equal(sl_mesh_check_closed(&mesh, &arena, NULL), SL_OK);
    triangles[3] = (sl_triangle){{0, 2, 3}, 0};
    assert_int_equal(sl_mesh_check_closed(&mesh, &arena, NULL), SL_ERROR_INPUT);
    mesh.triangle_count = 3;
    assert_int_equal(sl_mesh_check_closed(&mesh, &arena, NULL), SL_ERROR_INPUT);
    sl_arena_free(&arena);
}

static void a_mesh_over_the_limit_is_refused(void **state) {
    (void)state;
    sl_mesh mesh = {.triangle_count = 1};
    assert_int_equal(sl_mesh_reserve(&mesh, 0, SL_MAX_TRIANGLES, NULL), SL_ERROR_MEMORY);
    assert_null(mesh.triangles);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tetrahedron_is_closed_until_a_triangle_is_turned_or_missing),
        cmocka_unit_test(a_mesh_over_the_limit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
