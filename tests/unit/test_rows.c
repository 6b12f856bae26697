#include "check.h"

#include <string.h>

#include "io/import/rows.h"

static bool holds(const sl_table_row *row, int column, const char *text) {
    return sl_field_equal(sl_table_row_field(row, column), (sl_field){text, (int)strlen(text)});
}

static void the_separator_is_the_one_that_gives_numbers(void **state) {
    (void)state;
    assert_int_equal(sl_rows_start("a, b, c, d\n1,5;2,5;3\n4;5;6\n", 0).separator, ';');
    assert_int_equal(sl_rows_start("a;b\n1, 2, 3\n", 0).separator, ',');
    assert_int_equal(sl_rows_start("1 \t2  3\n", 0).separator, ' ');
    assert_int_equal(sl_rows_start("sep=:\n1,2,3\n", 0).separator, ':');
    assert_int_equal(sl_rows_start("sep=:\n1,2,3\n", '|').separator, '|');
}

static void fields_and_line_numbers_survive_quotes_and_comments(void **state) {
    (void)state;
    sl_rows rows = sl_rows_start("\"a,\nb\" , it's,,\r\n# note\r#N/A,1\n\n", ',');
    sl_table_row row;
    require(sl_rows_next(&rows, &row));
    assert_true(row.count == 2 && holds(&row, 0, "a,\nb") && holds(&row, 1, "it's"));
    require(sl_rows_next(&rows, &row));
    assert_true(row.line == 3 && row.comment && holds(&row, 0, "note"));
    require(sl_rows_next(&rows, &row));
    assert_true(row.line == 4 && !row.comment && holds(&row, 0, "#N/A"));
    require(sl_rows_next(&rows, &row));
    assert_int_equal(row.count, 0);
    assert_false(sl_rows_next(&rows, &row));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_separator_is_the_one_that_gives_numbers),
        cmocka_unit_test(fields_and_line_numbers_survive_quotes_and_comments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
