#include "check.h"
#include "mesh/triangulate.h"

/* Anticlockwise, unless the height is negative. */
static sl_cross_section rectangle(sl_vec points[4], double x, double y, double width,
                                  double height) {
    points[0] = (sl_vec){x, y, 0};
    points[1] = (sl_vec){x + width, y, 0};
    points[2] = (sl_vec){x + width, y + height, 0};
    points[3] = (sl_vec){x, y + height, 0};
    sl_cross_section rim = {.count = 4, .points = points};
    sl_cross_section_measure(&rim);
    return rim;
}

static sl_regions regions_of(const sl_cross_section *rims, int count, sl_arena *arena) {
    sl_regions regions;
    require(sl_regions_project(rims, count, arena, &regions));
    require(sl_regions_cross(&regions, arena) && sl_regions_nest(&regions, arena));
    return regions;
}

static void ends_that_overlap_leave_a_ledge_each(void **state) {
    (void)state;
    sl_vec points[2][4];
    sl_cross_section rims[] = {rectangle(points[0], 0, 0, 4, 4), rectangle(points[1], 3, 5, 3, -3)};
    sl_arena arena = {0};
    sl_regions regions = regions_of(rims, 2, &arena);
    assert_int_equal(regions.node_count, 8 + 4);
    assert_int_equal(regions.cycle_count, 2);
    assert_near(regions.cycles[0].area, 16 - 2, 1e-6);
    assert_near(regions.cycles[1].area, 2 - 9, 1e-6);
    assert_true(regions.cycles[0].face < 0 && regions.cycles[1].face < 0);
    sl_arena_free(&arena);
}

static void triangles_cover_a_face_but_not_its_hole_or_an_island_there(void **state) {
    (void)state;
    sl_vec points[3][4];
    sl_cross_section rims[] = {rectangle(points[0], 0, 0, 9, 9), rectangle(points[1], 4, 4, 1, 1),
                               rectangle(points[2], 2, 7, 5, -5)};
    sl_arena arena = {0};
    sl_regions regions = regions_of(rims, 3, &arena);
    assert_int_equal(regions.cycles[1].face, 0);
    assert_int_equal(regions.cycles[2].face, -1);
    sl_triangulation cover;
    require(sl_triangulate(&regions, 0, true, &arena, &cover));
    double area = 0;
    for (int t = 0; t < cover.count; t++) {
        const sl_rim_node *a = &regions.nodes[cover.nodes[t][0]];
        const sl_rim_node *b = &regions.nodes[cover.nodes[t][1]];
        const sl_rim_node *c = &regions.nodes[cover.nodes[t][2]];
        area += fabs((b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x)) / 2;
    }
    assert_near(area, 81 - 25, 1e-6);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ends_that_overlap_leave_a_ledge_each),
        cmocka_unit_test(triangles_cover_a_face_but_not_its_hole_or_an_island_there),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
