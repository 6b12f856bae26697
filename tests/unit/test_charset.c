#include "check.h"

#include <string.h>

#include "io/import/charset.h"

static void decodes_by_terms_and_escapes(void **state) {
    (void)state;
    static const struct {
        const char *terms, *bytes, *text;
        bool guessed;
    } cases[] = {
        {"ISO_IR 203", "c\xBDur", "c\u0153ur", false},
        {"\\ISO 2022 IR 203", "\x1B-b\xA4", "\u20ac", false},
        {"ISO-IR 144", "\xB0", "\u0410", false},
        {"\\ISO 2022 IR 87", "\x1B$BK\\\x1B(B.", "\u672c.", false}, /* a backslash, as half of it */
        {"\\ISO 2022 IR 58", "\x1B$)A\xD0\xC4", "\u5fc3", false},
        {"ISO_IR 100", "c\x9Cur", "c\u0153ur", true}, /* Windows-1252 under another name */
        {"ISO_IR 192", "\xFC", "\u00fc", true},
        {"\\ISO 2022 IR 149", "\xBD", "\u00bd", true},
        {"ISO_IR 192", "\xF5\xA1\xA1\xA1", "\u00f5\u00a1\u00a1\u00a1", true}, /* beyond Unicode */
        {"unheard of", "plain", "plain", false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        bool guessed;
        const char *bytes = cases[i].bytes;
        char *text = sl_charset_decode(cases[i].terms, bytes, strlen(bytes), &guessed);
        assert_string_equal(text, cases[i].text);
        assert_int_equal(guessed, cases[i].guessed);
        free(text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(decodes_by_terms_and_escapes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
