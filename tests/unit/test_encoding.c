#include "check.h"
#include "io/import/encoding.h"

static void decodes(const char *bytes, size_t length, const char *given, const char *expected,
                    bool guess) {
    char *text;
    bool guessed;
    require(sl_encoding_decode(bytes, length, given, &text, &guessed, NULL) == SL_OK);
    assert_string_equal(text, expected);
    assert_int_equal(guessed, guess);
    free(text);
}

static void a_mark_comes_before_the_option_and_that_before_a_guess(void **state) {
    (void)state;
    decodes("\xFF\xFE\xE9\0", 4, "CP1251", "\ufeff\u00e9", false);
    decodes("\xE9", 1, "CP1251", "\u0439", false);
    decodes("\xC3\xA9\0\0", 4, "UTF-8", "\u00e9", false);
    decodes("x\0y\0", 4, NULL, "xy", false);
    decodes("\x80", 1, NULL, "\u20ac", true);
    decodes("\x81", 1, NULL, "\xC2\x81", true); /* which Windows-1252 lacks */
}

static void what_is_not_text_is_refused(void **state) {
    (void)state;
    char *text;
    bool guessed;
    assert_int_equal(sl_encoding_decode("ab\0cdefg", 8, NULL, &text, &guessed, NULL),
                     SL_ERROR_INPUT);
    assert_int_equal(sl_encoding_decode("\xFF\xFEx", 3, NULL, &text, &guessed, NULL),
                     SL_ERROR_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mark_comes_before_the_option_and_that_before_a_guess),
        cmocka_unit_test(what_is_not_text_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
