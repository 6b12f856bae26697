#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "check.h"
#include "io/import/draft.h"
#include "stackloft/import.h"

static sl_importer *open_importer(void) {
    sl_importer *importer;
    require(sl_importer_open(&importer, NULL) == SL_OK);
    return importer;
}

static double first_area(const sl_stack *stack) {
    return sl_draft_area((const sl_vec *)stack->points, (size_t)stack->offsets[1]).z / 2;
}

static void an_array_gives_a_stack_for_each_label(void **state) {
    (void)state;
    int16_t voxels[4][3][2] = {0}; /* in C's order, with k running fastest */
    voxels[1][1][0] = voxels[2][1][0] = voxels[1][1][1] = 300;
    voxels[3][2][1] = 5;
    sl_label_array *array;
    require(sl_label_array_open(voxels, SL_VOXEL_INT16, (size_t[]){4, 3, 2}, &array, NULL) ==
            SL_OK);
    sl_label_array_set_strides(array, (ptrdiff_t[]){12, 4, 2});
    const double affine[] = {2, 0, 0, 100, 0, 3, 0, 0, 0, 0, 4, 7};
    assert_int_equal(sl_label_array_set_affine(array, affine, SL_AXES_RAS, NULL), SL_OK);
    assert_int_equal(sl_label_array_set_affine(array, (double[12]){0}, SL_AXES_RAS, NULL),
                     SL_ERROR_ARGUMENT);
    assert_int_equal(sl_label_array_set_name(array, 300, "liver", NULL), SL_OK);
    sl_importer *importer = open_importer();
    sl_contours contours;
    require(sl_importer_read_labels(importer, array, &contours, NULL) == SL_OK);
    require(contours.count == 2);
    assert_string_equal(contours.stacks[0].name, "label 5");
    assert_string_equal(contours.stacks[1].name, "liver");
    assert_int_equal(contours.stacks[1].contour_count, 2);
    assert_near(first_area(&contours.stacks[1]), 12, 1e-9);
    assert_near(contours.stacks[0].points[0], -106, 1.5);
    assert_near(contours.stacks[0].points[2], 11, 0);
    assert_near(contours.stacks[0].slice_thickness, 4, 0);
    assert_string_equal(sl_importer_axes(importer), "LPS");
    assert_int_equal(sl_importer_attributes(importer)->caps, SL_CAPS_SLAB);
    sl_contours_free(&contours);

    memset(voxels, 0, sizeof voxels);
    assert_int_equal(sl_importer_read_labels(importer, array, &contours, NULL), SL_OK);
    assert_int_equal(contours.count, 0);
    sl_contours_free(&contours);
    sl_importer_close(importer);
    sl_label_array_close(array);
}

static void an_array_of_fractions_is_refused(void **state) {
    (void)state;
    const float voxels[] = {0.5F};
    sl_label_array *array;
    require(sl_label_array_open(voxels, SL_VOXEL_FLOAT, (size_t[]){1, 1, 1}, &array, NULL) ==
            SL_OK);
    sl_importer *importer = open_importer();
    sl_contours contours;
    sl_error error;
    assert_int_equal(sl_importer_read_labels(importer, array, &contours, &error), SL_ERROR_INPUT);
    assert_non_null(strstr(error.text, "not whole numbers"));
    sl_importer_close(importer);
    sl_label_array_close(array);
}

static bool refuse(void *context, const char *path) {
    (void)context, (void)path;
    return false;
}

static void check_doubt(const sl_contours *contours) {
    const char *text;
    require(contours->count == 1);
    assert_true(sl_contours_doubt(contours, 0, &text));
    assert_non_null(strstr(text, "taken as 1 mm"));
}

static void check_round_trip(const sl_contours *contours, const char *path) {
    sl_contours_writer *writer;
    require(sl_contours_writer_open(path, true, &writer, NULL) == SL_OK);
    assert_int_equal(sl_contours_writer_add_all(writer, contours, NULL), SL_OK);
    assert_int_equal(sl_contours_writer_set_axes(writer, "RAS", NULL), SL_OK);
    assert_int_equal(sl_contours_writer_finish(writer, NULL, NULL), SL_OK);
    sl_contours_writer_close(writer);
    sl_contours_reader *reader;
    sl_contours again;
    require(sl_contours_reader_open(path, false, &reader, NULL) == SL_OK);
    require(sl_contours_reader_read(reader, 0, 1, &again, NULL) == SL_OK);
    assert_string_equal(sl_contours_reader_axes(reader), "RAS");
    check_doubt(&again);
    sl_contours_free(&again);
    sl_contours_reader_close(reader);
}

static void a_doubt_travels_from_a_file_through_memory_into_a_file(void **state) {
    (void)state;
    char path[] = "/tmp/stackloft-import-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    require(file);
    fputs("NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 1 1\nencoding: ascii\n\n0 1", file);
    fclose(file);
    const char *paths[] = {"/no/such/file", path};
    sl_importer *importer = open_importer();
    sl_contours contours;
    sl_error error;
    assert_int_equal(sl_importer_read(importer, paths, 1, &contours, &error), SL_ERROR_INPUT);
    assert_non_null(strstr(error.text, paths[0]));
    sl_importer_on_file(importer, refuse, NULL);
    assert_int_equal(sl_importer_read(importer, paths, 2, &contours, NULL), SL_ERROR_ARGUMENT);
    sl_importer_on_file(importer, NULL, NULL);
    require(sl_importer_read(importer, paths, 2, &contours, NULL) == SL_OK);
    assert_int_equal(sl_importer_count(importer, SL_COUNTED_FAILURES), 1);
    sl_importer_close(importer);
    assert_non_null(strstr(sl_contours_source(&contours, 0), path));
    check_doubt(&contours);
    check_round_trip(&contours, path);
    sl_contours_free(&contours);
    unlink(path);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_array_gives_a_stack_for_each_label),
        cmocka_unit_test(an_array_of_fractions_is_refused),
        cmocka_unit_test(a_doubt_travels_from_a_file_through_memory_into_a_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
