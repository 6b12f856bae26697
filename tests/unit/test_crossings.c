#include "mesh/crossings.h"
#include "mesh/pierce.h"
#include "mesh/tessellate.h"
#include "mesh_shapes.h"

/* Against a fixed triangle. The first `shared` corners are that one's, and take no point. */
static bool crosses(int shared, sl_vec a, sl_vec b, sl_vec c) {
    const sl_vec vertices[6] = {{0, 0, 0}, {4, 0, 0}, {0, 4, 0}, a, b, c};
    const sl_triangle fixed = {{0, 1, 2}, 0};
    const sl_triangle other = {{shared > 0 ? 1 : 3, shared > 1 ? 0 : 4, 5}, 0};
    bool found = sl_triangles_cross(vertices, &fixed, &other, 1e-6);
    assert_int_equal(sl_triangles_cross(vertices, &other, &fixed, 1e-6), found);
    return found;
}

static void piercing_touching_overlapping_and_folding_all_count(void **state) {
    (void)state;
    const sl_vec none = {0, 0, 0};
    assert_true(crosses(0, (sl_vec){1, 1, -1}, (sl_vec){1, 1, 1}, (sl_vec){9, 9, 1}));
    assert_true(crosses(0, (sl_vec){1, 1, 0}, (sl_vec){1, 2, 1}, (sl_vec){2, 1, 1}));
    assert_false(crosses(0, (sl_vec){1, 1, 1e-5}, (sl_vec){1, 2, 1}, (sl_vec){2, 1, 1}));
    assert_true(crosses(0, (sl_vec){1, 1, 0}, (sl_vec){5, 2, 0}, (sl_vec){2, 5, 0}));
    assert_false(crosses(0, (sl_vec){2, 2.1, 0}, (sl_vec){5, 2, 0}, (sl_vec){2, 5, 0}));
    assert_false(crosses(0, (sl_vec){2.1, 2.1, -1}, (sl_vec){2.1, 2.1, 1}, (sl_vec){9, 9, 0}));
    assert_true(crosses(1, none, (sl_vec){1, 1, -1}, (sl_vec){1, 1, 1}));
    assert_false(crosses(1, none, (sl_vec){5, 1, -1}, (sl_vec){5, 1, 1}));
    assert_false(crosses(1, none, (sl_vec){5, 1, 0}, (sl_vec){5, 2, 0}));
    assert_true(crosses(2, none, none, (sl_vec){1, 1, 1e-3}));
    assert_false(crosses(2, none, none, (sl_vec){1, 1, 0.1}));
}

static void count_pair(void *count, int first, int second) {
    (void)first;
    (void)second;
    ++*(int *)count;
}

static int count_every_pair(const sl_mesh *mesh, double margin) {
    int count = 0;
    for (int a = 0; a < mesh->triangle_count; a++) {
        for (int b = 0; b < a; b++) {
            count += sl_triangles_cross(mesh->vertices, &mesh->triangles[a], &mesh->triangles[b],
                                        margin);
        }
    }
    return count;
}

/* A tube whose middle row has a loop of this size. If it is `known` to cross, it stays so. */
static sl_mesh looped_tube(double size, double chord_error, bool known) {
    sl_result result = shapes_start(1);
    const sl_surface *surface = shapes_add(&result, 1, 3, 3, 24);
    for (int i = 0; i < 3; i++) {
        shapes_set_circle(surface, i, (sl_vec){0, 0, i}, 1);
    }
    const double loop[6][2] = {{0, -1}, {0, 0}, {1, 2}, {1, -2}, {0, 0}, {0, 1}};
    for (int j = 0; j < 6; j++) {
        shapes_set(surface, 1, 9 + j, (sl_vec){-1 - size * loop[j][0], -size * loop[j][1], 1});
    }
    result.causes = known ? 1U << SL_CAUSE_CROSSING : 0;
    sl_solid solid = shapes_solid(&result, SL_CAPS_FLAT);
    solid.settings.options.tolerance = 0.1;
    sl_mesh mesh;
    require(sl_tessellate(&solid, &(sl_tessellation){.chord_error = chord_error}, &mesh, NULL) ==
            SL_OK);
    sl_solid_clear(&solid);
    return mesh;
}

static void the_tree_finds_what_trying_every_pair_does(void **state) {
    (void)state;
    sl_mesh mesh = looped_tube(0.3, 0.01, true);
    sl_arena arena = {0};
    sl_crossings tree;
    int found = 0;
    require(sl_crossings_open(&tree, &mesh, (sl_vec){0.6, 0, 0.8}, 0, &arena));
    require(sl_crossings_visit_all(&tree, &arena, count_pair, &found));
    assert_true(found > 0 && tree.level_count > 2);
    assert_int_equal(found, count_every_pair(&mesh, 0));
    int twice = 0;
    for (int t = 0; t < mesh.triangle_count; t++) {
        sl_crossings_visit_one(&tree, &mesh.triangles[t], t, count_pair, &twice);
    }
    assert_int_equal(twice, 2 * found);
    sl_arena_free(&arena);
    sl_mesh_clear(&mesh);
}

static void a_small_loop_is_removed_and_a_large_one_is_reported(void **state) {
    (void)state;
    sl_mesh mesh = looped_tube(0.04, 0.01, true);
    assert_true(count_every_pair(&mesh, 0) > 0);
    sl_mesh_clear(&mesh);

    mesh = looped_tube(0.04, 0.01, false);
    sl_arena arena = {0};
    assert_false(mesh.crosses);
    assert_int_equal(count_every_pair(&mesh, 0), 0);
    assert_int_equal(sl_mesh_check_closed(&mesh, &arena, NULL), SL_OK);
    assert_int_equal(2 * mesh.vertex_count - mesh.triangle_count, 4);
    assert_true(mesh.chord_error > 0.01 && mesh.chord_error <= 0.11);
    sl_arena_free(&arena);
    sl_mesh_clear(&mesh);

    mesh = looped_tube(0.5, 0.01, false);
    assert_true(mesh.crosses && mesh.warning[0]);
    sl_mesh_clear(&mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(piercing_touching_overlapping_and_folding_all_count),
        cmocka_unit_test(the_tree_finds_what_trying_every_pair_does),
        cmocka_unit_test(a_small_loop_is_removed_and_a_large_one_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
