#include "check.h"

#include "io/hdf5/contours/label.h"

static void numbers_go_by_value(void **state) {
    (void)state;
    const char *const names[] = {"",     "2",    "10",     "a",      "s-2",   "s-10",
                                 "s_-1", "s_02", "s_2",    "s_2_b",  "s_10",  "z-10",
                                 "z-2",  "z3",   "z=-2.5", "z=0.25", "z=0.5", "z=10"};
    int count = sizeof names / sizeof *names;
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++) {
            int order = sl_label_compare(names[i], names[j]);
            assert_int_equal((order > 0) - (order < 0), (i > j) - (i < j));
        }
    }
}

static void names_tell_series_and_metadata(void **state) {
    (void)state;
    assert_true(sl_label_same_series("z=-3", "Z=10_hole"));
    assert_false(sl_label_same_series("slice_1", "guide_1"));
    assert_false(sl_label_same_series("slice_1", "slice"));
    assert_true(sl_label_is_metadata("ROIDisplayColor", true));
    assert_true(sl_label_is_metadata("normals_3", false));
    assert_false(sl_label_is_metadata("normal", false));
    assert_false(sl_label_is_metadata("position_3", true));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_go_by_value),
                                       cmocka_unit_test(names_tell_series_and_metadata)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
