#include "check.h"

#include <string.h>

#include "empty_folder.h"
#include "stackloft.h"

static sl_settings *create(void) {
    sl_settings *settings;
    require(sl_settings_create(&settings, NULL) == SL_OK);
    return settings;
}

static void a_refused_value_changes_nothing(void **state) {
    (void)state;
    sl_settings *settings = create();
    assert_near(sl_settings_corners(settings), SL_AUTO, 0);
    assert_int_equal(sl_settings_set_corners(settings, 40, NULL), SL_OK);
    const double angles[] = {180, -2, NAN, INFINITY};
    for (size_t i = 0; i < sizeof angles / sizeof *angles; i++) {
        assert_int_equal(sl_settings_set_corners(settings, angles[i], NULL), SL_ERROR_ARGUMENT);
    }
    assert_int_equal(sl_settings_set_tolerance(settings, -3, NULL), SL_ERROR_ARGUMENT);
    char text[65] = "";
    memset(text, 'm', 64);
    assert_int_equal(sl_settings_set_space(settings, "mm", text, NULL), SL_ERROR_ARGUMENT);
    assert_near(sl_settings_corners(settings), 40, 0);
    assert_near(sl_settings_options(settings)->tolerance, SL_AUTO, 0);
    assert_string_equal(sl_settings_units(settings), "");
    sl_settings_free(settings);
}

static void a_file_sets_only_what_was_not_chosen(void **state) {
    (void)state;
    const sl_contours_attributes stated = {"cm", true, true, 0.5, SL_CAPS_SLAB};
    sl_contours_writer *writer;
    sl_contours_reader *reader;
    require(sl_contours_writer_open("in.h5", false, &writer, NULL) == SL_OK);
    require(sl_contours_writer_finish(writer, &stated, NULL) == SL_OK);
    sl_contours_writer_close(writer);
    require(sl_contours_reader_open("in.h5", false, &reader, NULL) == SL_OK);
    for (int chosen = 0; chosen < 2; chosen++) {
        sl_settings *settings = create();
        if (chosen) {
            sl_options options = sl_options_default();
            options.tolerance = 2;
            assert_int_equal(sl_settings_set_options(settings, &options, NULL), SL_OK);
            assert_int_equal(sl_settings_set_caps(settings, SL_CAPS_FLAT, NULL), SL_OK);
        }
        sl_settings_follow_file(settings, reader);
        assert_near(sl_settings_options(settings)->tolerance, chosen ? 2 : 0.5, 0);
        assert_int_equal(sl_settings_options(settings)->caps, chosen ? SL_CAPS_FLAT : SL_CAPS_SLAB);
        assert_int_equal(sl_settings_nesting(settings), SL_NESTING_AUTO);
        assert_string_equal(sl_settings_units(settings), "cm");
        sl_settings_free(settings);
    }
    sl_contours_reader_close(reader);
}

static void a_surfaces_file_keeps_the_settings_of_its_engine(void **state) {
    (void)state;
    sl_settings *settings = create();
    sl_options options = sl_options_default();
    options.backend = SL_BACKEND_CPU;
    assert_int_equal(sl_settings_set_options(settings, &options, NULL), SL_OK);
    assert_int_equal(sl_settings_set_corners(settings, 35.5, NULL), SL_OK);
    assert_int_equal(sl_settings_set_patches(settings, SL_PATCHES_ON, NULL), SL_OK);
    assert_int_equal(sl_settings_set_branches(settings, SL_BRANCHES_STEP, NULL), SL_OK);
    assert_int_equal(sl_settings_set_nesting(settings, SL_NESTING_AUTO, NULL), SL_OK);
    assert_int_equal(sl_settings_set_space(settings, "mm", "RAS", NULL), SL_OK);
    sl_engine *engine;
    sl_surfaces_writer *writer;
    sl_surfaces_reader *reader;
    require(sl_engine_open_with(settings, &engine, NULL) == SL_OK);
    sl_settings_free(settings);
    require(sl_surfaces_writer_open_for("out.h5", false, engine, &writer, NULL) == SL_OK);
    require(sl_surfaces_writer_finish(writer, NULL) == SL_OK);
    sl_surfaces_writer_close(writer);
    sl_engine_close(engine);
    require(sl_surfaces_reader_open("out.h5", &reader, NULL) == SL_OK);
    const sl_settings *read = sl_surfaces_reader_settings(reader);
    assert_near(sl_settings_corners(read), 35.5, 0);
    assert_int_equal(sl_settings_patches(read), SL_PATCHES_ON);
    assert_int_equal(sl_settings_branches(read), SL_BRANCHES_STEP);
    assert_int_equal(sl_settings_nesting(read), SL_NESTING_AUTO);
    assert_string_equal(sl_settings_axes(read), "RAS");
    assert_string_equal(sl_surfaces_reader_attributes(reader)->units, "mm");
    sl_surfaces_reader_close(reader);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_refused_value_changes_nothing),
        test_in_empty_folder(a_file_sets_only_what_was_not_chosen),
        test_in_empty_folder(a_surfaces_file_keeps_the_settings_of_its_engine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
