#include "check.h"
#include "mesh/separate.h"

static void only_vertices_that_share_a_place_move_and_not_far(void **state) {
    (void)state;
    sl_vec vertices[50] = {{0.1, 0.2, 0.3}};
    sl_mesh mesh = {.vertex_count = 50, .vertices = vertices};
    sl_arena arena = {0};
    require(sl_mesh_separate(&mesh, 1e-3, &arena));
    assert_near(sl_vec_distance(vertices[0], (sl_vec){0.1, 0.2, 0.3}), 0, 0);
    assert_near(sl_vec_length(vertices[1]), 0, 0);
    for (int i = 1; i < mesh.vertex_count; i++) {
        assert_near(sl_vec_length(vertices[i]), 0, 6e-3);
        for (int k = 0; k < i; k++) {
            assert_true(sl_vec_distance(vertices[i], vertices[k]) > 0.9e-3);
        }
    }
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_vertices_that_share_a_place_move_and_not_far),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
