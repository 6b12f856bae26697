#include "mesh/brep.h"
#include "mesh_shapes.h"
#include "solid/net.h"

static sl_arena arena;

/* Frees the result. The faces have nets and knots of their own. */
static sl_brep brep_of(sl_result *result) {
    sl_brep brep;
    sl_arena_reset(&arena);
    sl_solid solid = shapes_solid(result, SL_CAPS_FLAT);
    require(sl_brep_build(&solid, &arena, &brep, NULL) == SL_OK);
    sl_solid_clear(&solid);
    return brep;
}

static double end_height(const sl_brep *brep, int wall, int end) {
    const sl_faces *faces = &brep->walls[wall].faces;
    return sl_net_point(faces->rows[end * faces->band_count].items, 0, 0).z;
}

static void a_hole_is_cut_where_it_passes_into_the_next_solid(void **state) {
    (void)state;
    sl_result result = shapes_start(3);
    shapes_add_cylinder(&result, 0.5, 0.25, 0, 2.5, -1);
    shapes_add_cylinder(&result, 0, 1, 0, 1, 1)->end_extension[1][2] = 0.5;
    shapes_add_cylinder(&result, 1, 1, 3, 2, 1)->end_extension[1][2] = -0.5;
    sl_brep brep = brep_of(&result);
    assert_int_equal(brep.wall_count, 4);
    assert_int_equal(brep.cap_count, 5);
    assert_false(brep.tangled);
    for (int piece = 0; piece < 2; piece++) {
        assert_int_equal(brep.walls[2 + piece].body, piece);
        assert_int_equal(brep.walls[2 + piece].shell, piece);
        assert_near(end_height(&brep, 2 + piece, !piece), 1.5, 1e-12);
    }
    assert_true(brep.walls[0].reversed && !brep.walls[1].reversed && !brep.walls[2].reversed);
}

static void a_void_belongs_to_the_smallest_solid_around_it(void **state) {
    (void)state;
    sl_result result = shapes_start(4);
    for (int depth = 0; depth < 4; depth++) {
        shapes_add_cylinder(&result, 0, 4 - depth, depth, 8 - depth, depth % 2 ? -1 : 1);
    }
    sl_brep brep = brep_of(&result);
    assert_int_equal(brep.wall_count, 4);
    for (int hole = 2; hole < 4; hole++) {
        assert_int_equal(brep.walls[hole].body, hole - 2);
        assert_int_equal(brep.walls[hole].shell, hole);
    }
}

static void holes_that_meet_are_joined_unless_their_outlines_cross(void **state) {
    (void)state;
    for (int crossing = 0; crossing < 2; crossing++) {
        sl_result result = shapes_start(3);
        shapes_add_cylinder(&result, 0, 5, 0, 4, 1);
        shapes_add_cylinder(&result, 0, 2, 1, 2, -1);
        shapes_add_cylinder(&result, 2 * crossing, 1, 2, 3, -1);
        sl_brep brep = brep_of(&result);
        assert_int_equal(brep.walls[2].shell, crossing ? 2 : 1);
        assert_near(end_height(&brep, 2, 0) - end_height(&brep, 1, 1), crossing * 1e-3, 1e-9);
    }
}

static void a_hole_in_no_solid_is_refused(void **state) {
    (void)state;
    sl_result result = shapes_start(2);
    shapes_add_cylinder(&result, 0, 1, 0, 1, 1);
    shapes_add_cylinder(&result, 5, 1, 0, 1, -1);
    sl_brep brep;
    sl_solid solid = shapes_solid(&result, SL_CAPS_FLAT);
    assert_int_equal(sl_brep_build(&solid, &arena, &brep, NULL), SL_ERROR_INPUT);
    sl_solid_clear(&solid);
}

static void a_body_never_touches_itself(void **state) {
    (void)state;
    for (int crossing = 0; crossing < 2; crossing++) {
        sl_result result = shapes_start(4);
        shapes_add_cylinder(&result, 0, 4, 0, 1, 1);
        shapes_add_cylinder(&result, -2, 1, 1, 2, 1);
        shapes_add_cylinder(&result, 2, 1, 1, 2, 1);
        shapes_add_cylinder(&result, 0, crossing ? 2 : 4, 2, 3, 1);
        sl_brep brep = brep_of(&result);
        assert_int_equal(brep.walls[2].body, 0);
        assert_int_equal(brep.walls[3].body, crossing ? 3 : 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hole_is_cut_where_it_passes_into_the_next_solid),
        cmocka_unit_test(a_void_belongs_to_the_smallest_solid_around_it),
        cmocka_unit_test(holes_that_meet_are_joined_unless_their_outlines_cross),
        cmocka_unit_test(a_hole_in_no_solid_is_refused),
        cmocka_unit_test(a_body_never_touches_itself),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    sl_arena_free(&arena);
    return failed;
}
