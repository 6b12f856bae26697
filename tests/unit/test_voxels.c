/* The kernel against closed forms, and the library's arrays of voxels. */
#include <string.h>

#include "mesh_shapes.h"
#include "stackloft.h"
#include "voxel/fill.h"

enum {
    WIDTH = 70, /* more than a strip */
    HEIGHT = 5,
    DEPTH = 4
};

/* The tetrahedron x + y + z <= reach, where none of them is below -1, stretched along x. It
 * leaves the block on every side, and its slanting face passes through corners of voxels. */
static const double reach = 7;
static const double stretch = 16;

static double cube(double x) {
    return x > 0 ? x * x * x : 0;
}

/* By inclusion and exclusion over the voxel's corners. */
static double share_behind_slant(int i, int j, int k) {
    double sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        int a = corner & 1;
        int b = corner >> 1 & 1;
        int c = corner >> 2;
        sum += ((a + b + c) % 2 ? -1 : 1) * cube(reach - (i + a) / stretch - (j + b) - (k + c));
    }
    return stretch * sum / 6;
}

static void check_plane(void *context, int k, const void *voxels) {
    const sl_filling *filling = context;
    for (int n = 0; n < WIDTH * HEIGHT; n++) {
        int i = n % WIDTH;
        int j = n / WIDTH;
        if (filling->fill == SL_FILL_FRACTION) {
            assert_near(((const float *)voxels)[n], share_behind_slant(i, j, k), 1e-7);
        } else {
            assert_int_equal(((const uint8_t *)voxels)[n], (i + 0.5) / stretch + j + k + 1 < reach);
        }
    }
}

static void a_tetrahedron_fills_its_voxels_exactly(void **state) {
    (void)state;
    double far = reach + 2;
    sl_vec vertices[] = {
        {-stretch, -1, -1}, {far * stretch, -1, -1}, {-stretch, far, -1}, {-stretch, -1, far}};
    sl_triangle triangles[] = {{{0, 2, 1}, 0}, {{0, 1, 3}, 0}, {{0, 3, 2}, 0}, {{1, 2, 3}, 0}};
    const sl_mesh mesh = {
        .vertex_count = 4, .triangle_count = 4, .vertices = vertices, .triangles = triangles};
    for (sl_fill fill = SL_FILL_MASK; fill <= SL_FILL_FRACTION; fill++) {
        sl_filling filling = {&mesh, {WIDTH, HEIGHT, DEPTH}, fill, check_plane, &filling};
        assert_int_equal(sl_filling_run(&filling, NULL, NULL), SL_OK);
    }
    assert_near(sl_volume_within(&mesh, (int[]){200, 9, 9}), stretch * cube(reach) / 6, 1e-9);
}

static sl_solid make_rod(double x, double radius) {
    sl_result result = shapes_start(1);
    shapes_add_cylinder(&result, x, radius, 0, 4, 1);
    result.volume = 4 * SL_PI * pow(radius * (2 + cos(2 * SL_PI / 48)) / 3, 2);
    return shapes_solid(&result, SL_CAPS_FLAT);
}

static void arrays_hold_fractions_masks_and_labels(void **state) {
    (void)state;
    sl_solid thin = make_rod(3, 1.2);
    sl_solid thick = make_rod(2, 4);
    sl_voxel_grid *grid;
    require(sl_voxel_grid_around((const sl_solid *[]){&thin, &thick}, 2, (double[]){1, 1, 2}, &grid,
                                 NULL) == SL_OK);
    size_t size[3];
    double affine[12];
    sl_voxel_grid_size(grid, size);
    sl_voxel_grid_affine(grid, SL_AXES_LPS, affine);
    require(size[0] == 10 && size[1] == 10 && size[2] == 4);
    assert_true(affine[0] == -1 && affine[3] == 2.5 && affine[10] == 2 && affine[11] == -1);

    float shares[400];
    uint8_t masks[2][400];
    memset(shares, 0xff, sizeof shares);
    sl_error warning;
    sl_solid_voxelize(&thin, NULL, grid, SL_FILL_FRACTION, shares, &warning, NULL);
    assert_string_equal(warning.text, "");
    sl_solid_voxelize(&thin, NULL, grid, SL_FILL_MASK, masks[0], NULL, NULL);
    sl_solid_voxelize(&thick, NULL, grid, SL_FILL_MASK, masks[1], NULL, NULL);
    sl_label_map *map;
    require(sl_label_map_create(grid, &map, NULL) == SL_OK);
    sl_voxel_grid_free(grid);
    assert_int_equal(sl_label_map_add(map, &thin, NULL, 7, NULL, NULL, NULL), SL_OK);
    assert_int_equal(sl_label_map_add(map, &thick, NULL, 7, NULL, NULL, NULL), SL_ERROR_ARGUMENT);
    assert_int_equal(sl_label_map_add(map, &thick, NULL, 9, NULL, &warning, NULL), SL_OK);
    assert_non_null(strstr(warning.text, "shares 8 voxels with label 7"));
    double sum = 0;
    for (int n = 0; n < 400; n++) {
        sum += shares[n];
        assert_int_equal(sl_label_map_voxels(map)[n], masks[0][n] ? 7 : 9 * masks[1][n]);
    }
    assert_near(2 * sum / thin.result.volume, 1, 2e-3);
    sl_label_map_free(map);
    sl_solid_clear(&thin);
    sl_solid_clear(&thick);
}

static void grids_that_are_none_are_refused(void **state) {
    (void)state;
    const double plain[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
    const double flat[12] = {1, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0};
    const size_t sizes[][3] = {{2, 0, 2}, {SIZE_MAX, 1, 1}, {8192, 8192, 8192}};
    sl_voxel_grid *grid;
    for (size_t s = 0; s < 3; s++) {
        assert_int_equal(sl_voxel_grid_create(sizes[s], plain, SL_AXES_LPS, &grid, NULL),
                         SL_ERROR_ARGUMENT);
    }
    assert_int_equal(sl_voxel_grid_create((size_t[]){2, 2, 2}, flat, SL_AXES_LPS, &grid, NULL),
                     SL_ERROR_ARGUMENT);
    assert_null(grid);
}

static void only_the_names_of_an_importer_give_labels(void **state) {
    (void)state;
    const char *names[] = {"relabel 9", "a/label 2",   NULL,        "b (label 2)", "label 70000",
                           "label 0",   "c (label 3)", "label 12)", "(label 13)",  ""};
    const uint16_t expected[] = {1, 2, 4, 5, 6, 7, 3, 8, 9, 10};
    uint16_t labels[10];
    assert_int_equal(sl_labels_choose(names, 10, labels, NULL), SL_OK);
    assert_memory_equal(labels, expected, sizeof expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tetrahedron_fills_its_voxels_exactly),
        cmocka_unit_test(arrays_hold_fractions_masks_and_labels),
        cmocka_unit_test(grids_that_are_none_are_refused),
        cmocka_unit_test(only_the_names_of_an_importer_give_labels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
