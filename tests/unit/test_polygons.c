#include "contour/clean.h"
#include "contour/polygons.h"
#include "drawing.h"

static struct {
    sl_split split;
    sl_layer layer;
} slice;

/* A square of 400 with a bay of 8 by 14, and squares of 4 in its wall, in its bay and in both. */
static int draw_slice(void **state) {
    (void)state;
    start_slice();
    ADD_POLYGON(0, {10, 4}, {10, 10}, {-10, 10}, {-10, -10}, {10, -10}, {10, -4}, {-4, -4},
                {-4, 4});
    add_square(-7.5, 0, 0, 1);
    add_square(9.5, 0, 0, 1);
    add_square(-4.5, 0, 0, 1);
    slice.split = (sl_split){.stack = &drawing.stack,
                             .options = &drawing.options,
                             .arena = &drawing.arena,
                             .notes = &drawing.notes,
                             .tubes = &drawing.tubes,
                             .effort = 1e9};
    slice.layer.plane = sl_plane_across((sl_vec){0}, (sl_vec){0, 0, 1});
    sl_outlines outlines;
    return sl_clean_stack(&slice.split, &outlines) ||
           sl_layer_fill(&slice.layer, &outlines, &drawing.arena) ||
           sl_layer_index(&slice.layer, &drawing.arena);
}

static int release_slice(void **state) {
    (void)state;
    sl_polygons_release(&slice.split, &slice.layer);
    sl_polygons_close(&slice.split);
    return 0;
}

static void answers_match_the_drawing(void **state) {
    (void)state;
    sl_split *split = &slice.split;
    sl_disc *discs = slice.layer.discs;
    assert_int_equal(sl_polygons_relate(split, discs, &discs[1]), SL_INSIDE);
    assert_int_equal(sl_polygons_relate(split, discs, &discs[2]), SL_APART);
    assert_int_equal(sl_polygons_relate(split, discs, &discs[3]), SL_IN_CONTACT);
    assert_near(sl_polygons_overlap(split, &discs[3], discs), 3, 1e-12);
    assert_near(sl_polygons_bay(split, &discs[2], discs), 3, 1e-12);
    assert_near(sl_polygons_excess(split, &discs[3], discs), 0.5, 1e-12);
    discs[1].parent = discs;
    assert_near(sl_polygons_wall(split, &discs[1]), 1.5, 1e-12);
    assert_false(split->estimated);
}

static void a_guess_for_want_of_effort_is_marked(void **state) {
    (void)state;
    slice.split.effort = 0;
    assert_near(sl_polygons_overlap(&slice.split, slice.layer.discs, &slice.layer.discs[1]), 2,
                1e-12);
    assert_true(slice.split.estimated);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(answers_match_the_drawing),
        cmocka_unit_test(a_guess_for_want_of_effort_is_marked),
    };
    return cmocka_run_group_tests(tests, draw_slice, release_slice);
}
