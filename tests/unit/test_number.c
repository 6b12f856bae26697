#include "check.h"

#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "io/import/number.h"

static void reads_the_usual_spellings(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double value;
        char mark;
        bool doubtful;
    } cases[] = {{"12", 12, 0, false},
                 {"+.5", 0.5, '.', false},
                 {"5.", 5, '.', false},
                 {"\u22121,5", -1.5, ',', false},
                 {"1.5D-2", 0.015, '.', false},
                 {"1,234", 1.234, ',', true},
                 {"0,234", 0.234, ',', false},
                 {"1234.567", 1234.567, '.', false},
                 {"1,234.5", 1234.5, '.', false},
                 {"1.234.567", 1234567, ',', false},
                 {"1\u00a0234,567", 1234.567, ',', false},
                 {"12'345", 12345, 0, false}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sl_number number;
        require(sl_number_read(cases[i].text, strlen(cases[i].text), 0, &number));
        assert_near(number.value, cases[i].value, 0);
        assert_int_equal(number.mark, cases[i].mark);
        assert_int_equal(number.doubtful, cases[i].doubtful);
    }
}

static void refuses_the_rest(void **state) {
    (void)state;
    static const char *const cases[] = {"",    "-",     ".",   "1e",    "e5",     "1,,", "nan",
                                        "inf", "1e999", "0x1", "1.2.3", "1,23.4", "1 2", "2mm"};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sl_number number;
        assert_false(sl_number_read(cases[i], strlen(cases[i]), 0, &number));
    }
}

static void obeys_a_given_mark(void **state) {
    (void)state;
    sl_number number;
    require(sl_number_read("1,2345", 5, '.', &number));
    assert_near(number.value, 1234, 0);
    assert_false(sl_number_read("1,5", 3, '.', &number));
}

static void rounds_as_strtod_does(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 100000; i++) {
        char text[64];
        double value = sl_random_real(&seed, -1, 1) * pow(10, sl_random_int(&seed, -3, 9));
        int length = snprintf(text, sizeof text, "%.*f", sl_random_int(&seed, 0, 18), value);
        sl_number number;
        require(sl_number_read(text, (size_t)length, 0, &number));
        assert_near(number.value, strtod(text, NULL), 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_the_usual_spellings), cmocka_unit_test(refuses_the_rest),
        cmocka_unit_test(obeys_a_given_mark), cmocka_unit_test(rounds_as_strtod_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
