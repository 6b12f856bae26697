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

static sl_vec start_of(const sl_brep *brep, sl_brep_step step, bool forwards) {
    return brep->vertices[brep->edges[step.edge].ends[step.forwards != forwards]];
}

/* Checks that each loop is closed, and that each edge is walked once in each direction. Returns
 * Euler's characteristic: 2 for each shell, less 2 for each handle. */
static int euler_of(const sl_brep *brep) {
    int *walked = SL_NEW_ZEROED(&arena, int, 2 * brep->edge_count);
    require(walked);
    int euler = brep->vertex_count - brep->edge_count;
    for (const sl_brep_face *face = brep->faces; face < brep->faces + brep->face_count; face++) {
        euler += 2 - face->loop_count;
        for (const sl_brep_loop *loop = face->loops; loop < face->loops + face->loop_count;
             loop++) {
            for (int i = 0; i < loop->count; i++) {
                sl_brep_step step = loop->steps[i];
                walked[2 * step.edge + (step.forwards != face->reversed)]++;
                sl_vec next = start_of(brep, loop->steps[(i + 1) % loop->count], true);
                assert_near(sl_vec_distance(start_of(brep, step, false), next), 0, 0);
            }
        }
    }
    for (int i = 0; i < 2 * brep->edge_count; i++) {
        assert_int_equal(walked[i], 1);
    }
    return euler;
}

static int planes_of(const sl_brep *brep) {
    int count = 0;
    for (int f = 0; f < brep->face_count; f++) {
        count += !brep->faces[f].sheet;
    }
    return count;
}

static void ends_that_cross_leave_two_ledges_and_a_hole_runs_through(void **state) {
    (void)state;
    sl_result result = shapes_start(3);
    shapes_add_cylinder(&result, 0.5, 0.25, 0, 2.5, -1);
    shapes_add_cylinder(&result, 0, 1, 0, 1, 1)->end_extension[1][2] = 0.5;
    shapes_add_cylinder(&result, 1, 1, 3, 2, 1)->end_extension[1][2] = -0.5;
    sl_brep brep = brep_of(&result);
    assert_int_equal(euler_of(&brep), 2);
    assert_int_equal(planes_of(&brep), 5);
    assert_false(brep.tangled);
    assert_near(brep.tolerance, 0, 1e-7);
    for (int wall = 0; wall < 3; wall++) {
        assert_int_equal(brep.walls[wall].shell, 0);
    }
}

static void equal_ends_share_their_edges_wherever_they_start(void **state) {
    (void)state;
    for (int turn = 0; turn < 48; turn += 5) {
        sl_result result = shapes_start(2);
        const sl_surface *below = shapes_add_cylinder(&result, 0, 1, 0, 1, 1);
        const sl_surface *above = shapes_add_cylinder(&result, 0, 1, 1, 2, 1);
        for (int i = 0; i < 2 * 48; i++) {
            sl_vec point = sl_net_point(below, i / 48, (turn + (turn % 2 ? 96 - i : i)) % 48);
            shapes_set(above, i / 48, i % 48, sl_vec_add(point, (sl_vec){0, 0, 1}));
        }
        sl_brep brep = brep_of(&result);
        assert_int_equal(euler_of(&brep), 2);
        assert_int_equal(planes_of(&brep), 2);
        assert_near(brep.tolerance, 0, 1e-7);
    }
}

/* Ends that are the same but for some control points, which lie anything from a hair to far off. */
static void ends_that_part_here_and_there_are_one_shell(void **state) {
    (void)state;
    for (uint64_t run = 0; run < (getenv("STACKLOFT_SOAK") ? 3000 : 30); run++) {
        uint64_t seed = run;
        sl_result result = shapes_start(2);
        shapes_add_cylinder(&result, 0, 1, 0, 1, 1);
        const sl_surface *above = shapes_add_cylinder(&result, 0, 1, 1, 2, 1);
        for (int count = sl_random_int(&seed, 1, 20); count > 0; count--) {
            int column = sl_random_int(&seed, 0, 47);
            double off = sl_random_real(&seed, -1, 1) * pow(10, sl_random_real(&seed, -6, -1));
            sl_vec point = sl_net_point(above, 0, column);
            shapes_set(above, 0, column, sl_vec_step(point, (sl_vec){point.x, point.y, 0}, off));
        }
        sl_brep brep = brep_of(&result);
        assert_int_equal(euler_of(&brep), 2);
        assert_int_equal(brep.walls[brep.wall_count - 1].shell, 0);
        assert_near(brep.tolerance, 0, 2e-3);
    }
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

static void holes_that_meet_are_one_void(void **state) {
    (void)state;
    for (int crossing = 0; crossing < 2; crossing++) {
        sl_result result = shapes_start(3);
        shapes_add_cylinder(&result, 0, 5, 0, 4, 1);
        shapes_add_cylinder(&result, 0, 2, 1, 2, -1);
        shapes_add_cylinder(&result, 2 * crossing, 1, 2, 3, -1);
        sl_brep brep = brep_of(&result);
        assert_int_equal(brep.walls[2].shell, 1);
        assert_int_equal(brep.walls[2].body, 0);
        assert_int_equal(euler_of(&brep), 4);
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

static void branches_that_join_again_make_a_handle(void **state) {
    (void)state;
    for (int crossing = 0; crossing < 2; crossing++) {
        sl_result result = shapes_start(4);
        shapes_add_cylinder(&result, 0, 4, 0, 1, 1);
        shapes_add_cylinder(&result, -2, 1, 1, 2, 1);
        shapes_add_cylinder(&result, 2, 1, 1, 2, 1);
        shapes_add_cylinder(&result, 0, crossing ? 2 : 4, 2, 3, 1);
        sl_brep brep = brep_of(&result);
        assert_int_equal(brep.walls[2].body, 0);
        assert_int_equal(brep.walls[3].body, 0);
        assert_int_equal(euler_of(&brep), 0);
    }
}

static void any_tangle_of_ends_has_shared_edges(void **state) {
    (void)state;
    for (uint64_t run = 0; run < (getenv("STACKLOFT_SOAK") ? 3000 : 40); run++) {
        uint64_t seed = run;
        sl_result result = shapes_start(5);
        for (int count = sl_random_int(&seed, 1, 5); count > 0; count--) {
            shapes_add_scribble(&result, &seed);
            result.surfaces[result.surface_count - 1].sign = 1;
        }
        sl_brep brep = brep_of(&result);
        euler_of(&brep); /* for its checks */
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ends_that_cross_leave_two_ledges_and_a_hole_runs_through),
        cmocka_unit_test(equal_ends_share_their_edges_wherever_they_start),
        cmocka_unit_test(ends_that_part_here_and_there_are_one_shell),
        cmocka_unit_test(a_void_belongs_to_the_smallest_solid_around_it),
        cmocka_unit_test(holes_that_meet_are_one_void),
        cmocka_unit_test(any_tangle_of_ends_has_shared_edges),
        cmocka_unit_test(a_hole_in_no_solid_is_refused),
        cmocka_unit_test(branches_that_join_again_make_a_handle),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    sl_arena_free(&arena);
    return failed;
}
