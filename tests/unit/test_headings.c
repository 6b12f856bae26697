#include "check.h"

#include <string.h>

#include "io/import/headings.h"

static void tells_roles_and_units(void **state) {
    (void)state;
    static const struct {
        const char *heading;
        sl_column_role role;
        const char *unit;
    } cases[] = {{"X", SL_COLUMN_X, ""},
                 {"Position Y [\u00b5m]", SL_COLUMN_Y, "um"},
                 {"z/mm", SL_COLUMN_Z, "mm"},
                 {"z (height)", SL_COLUMN_Z, ""},
                 {"x in cm", SL_COLUMN_X, "cm"},
                 {"contour_x", SL_COLUMN_X, ""},
                 {"SliceNumber", SL_COLUMN_CONTOUR, ""},
                 {"ROI name", SL_COLUMN_STACK, ""},
                 {"ID", SL_COLUMN_LABEL, ""},
                 {"point_id", SL_COLUMN_NONE, ""},
                 {"index", SL_COLUMN_NONE, ""},
                 {"nx", SL_COLUMN_NONE, ""},
                 {"px", SL_COLUMN_NONE, "px"},
                 {"", SL_COLUMN_NONE, ""}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sl_field heading = {cases[i].heading, (int)strlen(cases[i].heading)};
        const sl_unit *unit = sl_heading_unit(heading);
        assert_int_equal(sl_heading_role(heading, 0, &(sl_column_choice){0}), cases[i].role);
        assert_string_equal(unit ? unit->symbol : "", cases[i].unit);
    }
}

static void a_choice_displaces_the_usual_name(void **state) {
    (void)state;
    sl_column_choice choice;
    require(sl_column_choice_read("z=Slice, stack=5", &choice, NULL) == SL_OK);
    assert_int_equal(sl_heading_role((sl_field){"slice", 5}, 0, &choice), SL_COLUMN_Z);
    assert_int_equal(sl_heading_role((sl_field){"z", 1}, 1, &choice), SL_COLUMN_NONE);
    assert_int_equal(sl_heading_role((sl_field){"x", 1}, 2, &choice), SL_COLUMN_X);
    assert_int_equal(sl_heading_role((sl_field){"x", 1}, 4, &choice), SL_COLUMN_STACK);
    assert_int_equal(sl_column_choice_read("x=1,x=2", &choice, NULL), SL_ERROR_ARGUMENT);
    assert_int_equal(sl_column_choice_read("1,2,3,4", &choice, NULL), SL_ERROR_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tells_roles_and_units),
                                       cmocka_unit_test(a_choice_displaces_the_usual_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
