/* The arena, notes and safe text. */
#include <string.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/notes.h"
#include "check.h"

static void an_arena_keeps_to_its_budget_and_reuses_what_is_rewound(void **state) {
    (void)state;
    sl_arena arena = {.budget = 8 << 20};
    char *first = SL_NEW_ZEROED(&arena, char, 100);
    sl_arena_mark mark = sl_arena_here(&arena);
    char *large = SL_NEW(&arena, char, 5 << 20);
    require(first && large);
    memset(large, 1, 5 << 20);
    assert_null(SL_NEW(&arena, char, 5 << 20));
    assert_null(sl_arena_allocate(&arena, SIZE_MAX / 2, 8));
    sl_arena_rewind(&arena, mark);
    assert_ptr_equal(SL_NEW(&arena, char, 5 << 20), large);
    assert_int_equal(first[99], 0);
    assert_non_null(SL_NEW(&arena, char, 0));
    sl_arena_free(&arena);
}

static void notes_count_what_they_do_not_spell_out(void **state) {
    (void)state;
    sl_notes notes = {0};
    for (int i = 0; i < 7; i++) {
        sl_notes_add(&notes, SL_STATUS_WARNING, SL_CAUSE_FOLD, "%d", i);
    }
    sl_result result = {0};
    sl_notes_store(&notes, &result);
    assert_string_equal(result.message, "0; 1; 2; 3; 3 more of the kind \"fold\"");
    assert_int_equal(result.status, SL_STATUS_WARNING);
    sl_result_free(&result);
    sl_notes_add(&notes, SL_STATUS_FAILED, SL_CAUSE_LIMIT, "too large");
    sl_notes_add(&notes, SL_STATUS_WARNING, SL_CAUSE_STRAY, "beside the point");
    sl_notes_store(&notes, &result);
    assert_string_equal(result.message, "too large");
    assert_int_equal(result.causes, 1 << SL_CAUSE_LIMIT);
    sl_result_free(&result);
}

static void advice_is_given_once_and_asides_come_last(void **state) {
    (void)state;
    sl_notes notes = {0};
    sl_notes_add(&notes, SL_STATUS_FINE, SL_CAUSE_MENDED, "slight");
    assert_int_equal(notes.status, SL_STATUS_FINE);
    sl_notes_warn(&notes, SL_CAUSE_MENDED, "redraw it", "contour %d", 1);
    sl_notes_warn(&notes, SL_CAUSE_MENDED, "redraw it", "contour %d", 2);
    sl_result result = {0};
    sl_notes_store(&notes, &result);
    assert_string_equal(result.message, "contour 1 (redraw it); contour 2; slight");
    sl_result_free(&result);
}

static void an_error_is_one_printable_line(void **state) {
    (void)state;
    sl_error error;
    sl_error_set(&error, "%s", "h\xC3\xA9\n\x1B[0m\xFF\xC0\x80");
    sl_error_set(&error, "in %s", error.text);
    assert_string_equal(error.text, "in h\xC3\xA9?"
                                    "?[0m?"
                                    "?"
                                    "?");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_arena_keeps_to_its_budget_and_reuses_what_is_rewound),
        cmocka_unit_test(notes_count_what_they_do_not_spell_out),
        cmocka_unit_test(advice_is_given_once_and_asides_come_last),
        cmocka_unit_test(an_error_is_one_printable_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
