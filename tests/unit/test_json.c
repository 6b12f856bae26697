#include "check.h"

#include "io/file/json.h"

static char written[256];

static FILE *open_written(void) {
    FILE *stream = fmemopen(written, sizeof written, "w");
    require(stream);
    return stream;
}

static void check_written(FILE *stream, const char *expected) {
    assert_int_equal(fclose(stream), 0);
    assert_string_equal(written, expected);
}

static void text_cannot_end_its_string_or_its_script(void **state) {
    (void)state;
    FILE *stream = open_written();
    sl_json_text(stream, "</script>\"\\\n\xc3\xa9\xff\xe2\x82");
    sl_json_text(stream, NULL);
    check_written(stream, "\"\\u003c/script>\\\"\\\\\\u000a\xc3\xa9\\ufffd\\ufffd\\ufffd\"\"\"");
}

static void text_cannot_steer_a_terminal(void **state) {
    (void)state;
    FILE *stream = open_written();
    sl_json_text(stream, "\x1b[\x7f\xc2\x9b\xc2\xa0");
    check_written(stream, "\"\\u001b[\\u007f\\u009b\xc2\xa0\"");
}

static void what_is_not_finite_is_null(void **state) {
    (void)state;
    FILE *stream = open_written();
    sl_json_next_number(stream, NAN);
    sl_json_next_number(stream, -INFINITY);
    sl_json_next_number(stream, -1.25e-300);
    check_written(stream, ",null,null,-1.25e-300");
}

static void integers_are_packed_as_steps(void **state) {
    (void)state;
    const int64_t values[] = {0, -1, 0, -15, 1};
    int64_t previous = 0;
    FILE *stream = open_written();
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        sl_json_pack(stream, values[i], &previous);
    }
    check_written(stream, "?@A0_@");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_cannot_end_its_string_or_its_script),
        cmocka_unit_test(text_cannot_steer_a_terminal),
        cmocka_unit_test(what_is_not_finite_is_null),
        cmocka_unit_test(integers_are_packed_as_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
