#include "mesh_shapes.h"

static void assert_ends(const sl_solid *solid, size_t surface, sl_end_kind first,
                        sl_end_kind last) {
    assert_int_equal(sl_solid_end(solid, surface, 0), first);
    assert_int_equal(sl_solid_end(solid, surface, 1), last);
}

static void ends_and_parents_are_found_from_the_shapes(void **state) {
    (void)state;
    sl_result result = shapes_start(6);
    shapes_add_cylinder(&result, 0.5, 0.25, 0, 2.5, -1);
    shapes_add_cylinder(&result, 0, 1, 0, 1, 1)->end_extension[1][2] = 0.5;
    shapes_add_cylinder(&result, 1, 1, 2, 3, 1)->end_extension[0][2] = -0.5;
    shapes_set_circle(shapes_add_cylinder(&result, 1, 1, 3, 4, 1), 1, (sl_vec){1, 0, 4}, 0);
    shapes_add_cylinder(&result, 9, 1, 0, 1.5, 1);
    shapes_add_cylinder(&result, 1.5, 0.1, 2, 2.5, -1);
    sl_solid solid = shapes_solid(&result, SL_CAPS_FLAT);
    assert_null(sl_solid_links_fault(&solid));
    assert_ends(&solid, 0, SL_END_JUNCTION, SL_END_CAP);
    assert_ends(&solid, 1, SL_END_JUNCTION, SL_END_JUNCTION);
    assert_ends(&solid, 2, SL_END_JUNCTION, SL_END_JOINED);
    assert_ends(&solid, 3, SL_END_JOINED, SL_END_POLE);
    assert_ends(&solid, 4, SL_END_CAP, SL_END_CAP);
    assert_int_equal(sl_solid_junction(&solid, 0, 0), 0);
    assert_int_equal(sl_solid_junction(&solid, 1, 0), 0);
    assert_int_equal(sl_solid_junction(&solid, 1, 1), 1);
    assert_int_equal(sl_solid_junction(&solid, 2, 0), 1);
    assert_int_equal(sl_solid_joined(&solid, 2, 1), 3);
    assert_int_equal(sl_solid_joined(&solid, 3, 0), 2);
    const int parents[] = {1, -1, -1, -1, -1, 2};
    for (size_t s = 0; s < 6; s++) {
        assert_int_equal(sl_solid_parent(&solid, s), parents[s]);
    }
    double normal[3], apex[3];
    assert_true(sl_solid_normal(&solid, normal));
    assert_near(normal[2], 1, 1e-12);
    sl_solid_apex(&solid, 4, 1, apex);
    assert_near(sl_vec_distance(sl_vec_load(apex), (sl_vec){9, 0, 1.5}), 0, 1e-12);
    sl_solid_clear(&solid);
}

static void a_hole_belongs_to_the_smallest_solid_around_it(void **state) {
    (void)state;
    sl_result result = shapes_start(4);
    for (int depth = 0; depth < 4; depth++) {
        shapes_add_cylinder(&result, 0, 4 - depth, depth, 8 - depth, depth % 2 ? -1 : 1);
    }
    sl_solid solid = shapes_solid(&result, SL_CAPS_NONE);
    assert_int_equal(sl_solid_parent(&solid, 1), 0);
    assert_int_equal(sl_solid_parent(&solid, 3), 2);
    assert_ends(&solid, 0, SL_END_OPEN, SL_END_OPEN);
    sl_solid_clear(&solid);
}

static void what_the_fit_knows_is_kept(void **state) {
    (void)state;
    sl_result result = shapes_start(4);
    const sl_surface_record records[] = {
        {*shapes_add_cylinder(&result, 0, 1, 1, 2, 1), -1, -1, .junctions = {-1, 70}},
        {*shapes_add_cylinder(&result, 0, 1, 0, 1, 1), 0, -1, .junctions = {-1, -1}},
        {*shapes_add_cylinder(&result, 0, 2, 2.1, 3, 1), -1, -1, .junctions = {70, -1}},
        {*shapes_add_cylinder(&result, 0, 0.5, 1.2, 1.4, -1), -1, 0, .junctions = {-1, -1}}};
    free(result.surfaces);
    const sl_options options = sl_options_default();
    sl_solid solid = {.settings = sl_settings_make(&options)};
    require(sl_solid_build(&solid, records, 4, (sl_vec){0, 0, 1}) == SL_OK);
    assert_ends(&solid, 0, SL_END_JOINED, SL_END_JUNCTION);
    assert_int_equal(sl_solid_junction(&solid, 2, 0), 0);
    assert_int_equal(sl_solid_parent(&solid, 3), 0);
    int order[4], tubes[4];
    sl_solid_list_tubes(&solid, order, tubes);
    assert_memory_equal(order, ((int[]){1, 0, 2, 3}), sizeof order);
    assert_memory_equal(tubes, ((int[]){1, 1, 2, 3}), sizeof tubes);
    assert_null(sl_solid_links_fault(&solid));
    solid.result.surfaces[0].control_points[30] += 0.01;
    assert_non_null(sl_solid_links_fault(&solid));
    sl_solid_clear(&solid);
}

static void notes_raise_the_status_and_a_failure_replaces_them(void **state) {
    (void)state;
    sl_result result = shapes_start(1);
    shapes_add_cylinder(&result, 0, 1, 0, 1, 1);
    sl_solid solid = shapes_solid(&result, SL_CAPS_FLAT);
    assert_int_equal(sl_solid_add_note(&solid, SL_STATUS_FINE, SL_CAUSE_MENDED, "a", NULL), SL_OK);
    assert_int_equal(solid.result.status, SL_STATUS_FINE);
    sl_solid_add_note(&solid, SL_STATUS_WARNING, SL_CAUSE_ASSUMED, "b", NULL);
    sl_solid_add_note(&solid, SL_STATUS_FINE, SL_CAUSE_ASSUMED, "c", NULL);
    assert_string_equal(solid.result.message, "b; a; c");
    assert_int_equal(solid.result.status, SL_STATUS_WARNING);
    assert_int_equal(solid.result.causes, 1U << SL_CAUSE_MENDED | 1U << SL_CAUSE_ASSUMED);
    sl_solid_add_note(&solid, SL_STATUS_FAILED, SL_CAUSE_LIMIT, "d", NULL);
    sl_solid_add_note(&solid, SL_STATUS_WARNING, SL_CAUSE_FOLD, "e", NULL);
    assert_string_equal(solid.result.message, "d");
    assert_int_equal(solid.result.causes, 1U << SL_CAUSE_LIMIT);
    assert_int_equal(solid.result.surface_count, 0);
    sl_solid_clear(&solid);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ends_and_parents_are_found_from_the_shapes),
        cmocka_unit_test(a_hole_belongs_to_the_smallest_solid_around_it),
        cmocka_unit_test(what_the_fit_knows_is_kept),
        cmocka_unit_test(notes_raise_the_status_and_a_failure_replaces_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
