#include "mesh/tessellate.h"
#include "mesh_shapes.h"

typedef struct {
    int euler; /* 2 for each shell, less 2 for each handle */
    double volume, cap_area;
} findings;

/* Frees the result. */
static findings close_up(sl_result *result, double chord_error) {
    sl_mesh mesh;
    sl_error error = {""};
    sl_tessellation options = {.chord_error = chord_error};
    sl_solid solid = shapes_solid(result, SL_CAPS_FLAT);
    if (sl_tessellate(&solid, &options, &mesh, &error) != SL_OK) {
        fail_msg("%s", error.text);
    }
    assert_false(mesh.crude);
    findings found = {mesh.vertex_count - mesh.triangle_count / 2,
                      sl_mesh_volume(&mesh, 0, (sl_vec){0.3, 0.2, 0.1}), 0};
    for (const sl_triangle *t = mesh.triangles; t < mesh.triangles + mesh.triangle_count; t++) {
        sl_vec a = sl_vec_sub(mesh.vertices[t->corners[1]], mesh.vertices[t->corners[0]]);
        sl_vec b = sl_vec_sub(mesh.vertices[t->corners[2]], mesh.vertices[t->corners[0]]);
        found.cap_area += t->surface < 0 ? sl_vec_length(sl_vec_cross(a, b)) / 2 : 0;
    }
    sl_mesh_clear(&mesh);
    sl_solid_clear(&solid);
    return found;
}

static const double disc = SL_PI * 0.9943; /* the area of shapes_add_cylinder() at radius 1 */

static void a_ring_is_open_and_a_cavity_is_a_shell(void **state) {
    (void)state;
    const struct {
        double bottom, top;
        int euler;
        double discs;
    } holes[] = {{0, 3, 0, 6}, {1, 3, 2, 8}, {1, 2, 4, 10}};
    for (int h = 0; h < 3; h++) {
        sl_result result = shapes_start(2);
        shapes_add_cylinder(&result, 0, 2, 0, 3, 1);
        shapes_add_cylinder(&result, 0.5, 1, holes[h].bottom, holes[h].top, -1);
        findings found = close_up(&result, 1e-4);
        assert_int_equal(found.euler, holes[h].euler);
        assert_near(found.volume / disc, 12 - holes[h].top + holes[h].bottom, 0.01);
        assert_near(found.cap_area / disc, holes[h].discs, 0.01);
    }
}

static void tubes_that_meet_are_one_shell_and_a_hole_runs_through(void **state) {
    (void)state;
    sl_result result = shapes_start(3);
    shapes_add_cylinder(&result, 0, 1, 0, 1, 1)->end_extension[1][2] = 0.5;
    shapes_add_cylinder(&result, 1, 1, 2, 3, 1)->end_extension[0][2] = -0.5;
    shapes_add_cylinder(&result, 0.5, 0.25, 0, 3, -1);
    findings found = close_up(&result, 1e-4);
    assert_int_equal(found.euler, 0);
    assert_near(found.volume / disc, 3 - 3.0 / 16, 0.005);
    double lens = 2.0 / 3 - sqrt(3) / 2 / SL_PI;
    assert_near(found.cap_area / disc, 4 - 2 * lens - 2.0 / 16, 0.01);
}

static void equal_ends_leave_no_cap_between_them(void **state) {
    (void)state;
    sl_result result = shapes_start(2);
    shapes_add_cylinder(&result, 0, 1, 0, 1, 1);
    shapes_add_cylinder(&result, 0, 1, 1, 2, 1);
    findings found = close_up(&result, 1e-4);
    assert_int_equal(found.euler, 2);
    assert_near(found.cap_area / disc, 2, 0.005);
}

static void many_holes_in_rows_stay_open(void **state) {
    (void)state;
    sl_result result = shapes_start(65);
    shapes_add_cylinder(&result, 3.5, 12, 0, 1, 1);
    for (int h = 0; h < 64; h++) {
        const sl_surface *hole = shapes_add_cylinder(&result, 0, 1, 0, 1, -1);
        shapes_set_circle(hole, 0, (sl_vec){h & 7, h >> 3, 0}, 0.4);
        shapes_set_circle(hole, 1, (sl_vec){h & 7, h >> 3, 1}, 0.4);
    }
    assert_int_equal(close_up(&result, 1e-2).euler, 2 - 2 * 64);
}

static void an_end_that_is_a_line_is_closed(void **state) {
    (void)state;
    sl_result result = shapes_start(1);
    const sl_surface *wedge = shapes_add_cylinder(&result, 0, 1, 0, 2, 1);
    for (int j = 0; j < wedge->columns; j++) {
        wedge->control_points[3 * j + 1] = 0;
    }
    findings found = close_up(&result, 1e-4);
    assert_int_equal(found.euler, 2);
    assert_near(found.volume / disc, 1, 0.002);
}

/* sl_tessellate() fails on a mesh that is not closed. */
static void any_tangle_of_ends_is_closed(void **state) {
    (void)state;
    uint64_t runs = getenv("STACKLOFT_SOAK") ? 20000 : 250;
    uint64_t crude = 0;
    for (uint64_t run = 0; run < runs; run++) {
        uint64_t seed = run;
        sl_result result = shapes_start(5);
        for (int count = sl_random_int(&seed, 1, 5); count > 0; count--) {
            shapes_add_scribble(&result, &seed);
        }
        sl_mesh mesh;
        sl_error error = {""};
        sl_tessellation options = {.chord_error = 0.02};
        /* Mostly the crossings are known, which spares the attempt to part them. */
        result.causes = run % 125 ? 1U << SL_CAUSE_CROSSING : 0;
        sl_solid solid = shapes_solid(&result, SL_CAPS_FLAT);
        if (sl_tessellate(&solid, &options, &mesh, &error) != SL_OK) {
            fail_msg("run %d: %s", (int)run, error.text);
        }
        crude += mesh.crude;
        sl_mesh_clear(&mesh);
        sl_solid_clear(&solid);
    }
    assert_in_range(crude, 0, runs / 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ring_is_open_and_a_cavity_is_a_shell),
        cmocka_unit_test(tubes_that_meet_are_one_shell_and_a_hole_runs_through),
        cmocka_unit_test(equal_ends_leave_no_cap_between_them),
        cmocka_unit_test(many_holes_in_rows_stay_open),
        cmocka_unit_test(an_end_that_is_a_line_is_closed),
        cmocka_unit_test(any_tangle_of_ends_is_closed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
