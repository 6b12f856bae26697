#include <string.h>

#include "check.h"
#include "io/export/names.h"

static void names_become_safe_and_distinct(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"breast/Heart", "breast_Heart"},
        {"../../etc/passwd", "etc_passwd"},
        {"BREAST\\heart", "BREAST_heart~2"},
        {"", "stack"},
        {"..", "stack~4"},
        {"-rf *", "rf"},
        {"nul.txt", "_nul.txt"},
        {"COM1", "_COM1"},
        {"common", "common"},
        {"PTV 5.4 Gy. ", "PTV_5.4_Gy"},
        {"breast_Heart~2", "breast_Heart_2"},
        {"L\u00E4sion", "L\u00E4sion"},
        {"L\u00C4SION", "L\u00C4SION~12"},
        {"\u809D\u81D3", "\u809D\u81D3"},
        {"a\u202Eb\n\xFF"
         "c",
         "a_b_c"},
    };
    enum {
        COUNT = sizeof cases / sizeof *cases
    };
    const char *names[COUNT];
    for (int i = 0; i < COUNT; i++) {
        names[i] = cases[i][0];
    }
    sl_arena arena = {0};
    require(sl_file_stems(names, COUNT, &arena));
    for (int i = 0; i < COUNT; i++) {
        assert_string_equal(names[i], cases[i][1]);
    }
    sl_arena_free(&arena);
}

static void long_names_are_cut_and_stay_distinct(void **state) {
    (void)state;
    char text[1000] = {0};
    memset(text, 'x', sizeof text - 1);
    const char *names[] = {text, text + 1};
    sl_arena arena = {0};
    require(sl_file_stems(names, 2, &arena));
    assert_int_equal(strlen(names[0]), 120);
    assert_string_equal(names[1] + 119, "x~1");
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_become_safe_and_distinct),
        cmocka_unit_test(long_names_are_cut_and_stay_distinct),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
