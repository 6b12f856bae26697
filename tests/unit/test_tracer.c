#include "check.h"
#include "import/tracer.h"

/* A ring of 8 voxels around one of another label, and after an empty plane the same again. */
static void outlines_have_the_area_of_their_voxels(void **state) {
    (void)state;
    const int32_t plane[] = {1, 1, 1, 1, 2, 1, 1, 1, 1};
    sl_voxel_frame grid = {{3, 3, 3}, {0, 0, 7}, .steps = {{2, 0, 0}, {0, 1, 0}, {1, 0, 5}}};
    sl_draft drafts[2] = {0};
    sl_tracer *tracer = sl_tracer_open(&grid, drafts, 2);
    require(tracer);
    for (int k = 0; k < 3; k++) {
        require(sl_tracer_add(tracer, k == 1 ? NULL : plane, NULL) == SL_OK);
    }
    sl_tracer_close(tracer);
    const double voxels[2][2] = {{9, -1}, {1}};
    for (size_t label = 0; label < 2; label++) {
        sl_draft *draft = &drafts[label];
        size_t a_plane = 2 - label;
        require(draft->parts.count == 2 * a_plane);
        for (size_t c = 0; c < draft->parts.count; c++) {
            const int64_t *offsets = draft->offsets.items + c;
            const sl_vec *points = draft->points.items + offsets[0];
            assert_near(sl_draft_area(points, offsets[1] - offsets[0]).z,
                        4 * voxels[label][c % a_plane], 1e-12);
            assert_near(points->z, c < a_plane ? 7 : 17, 0);
            assert_int_equal(draft->parts.items[c], c / a_plane);
        }
        assert_near(draft->slice_thickness, 5, 1e-12);
        sl_draft_free(draft);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outlines_have_the_area_of_their_voxels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
