#include "check.h"
#include "contour/lookup.h"

static void the_first_index_of_an_exact_position_is_kept(void **state) {
    (void)state;
    sl_arena arena = {0};
    sl_lookup lookup;
    require(sl_lookup_open(&lookup, 512, &arena));
    for (int i = 0; i < 1024; i++) {
        assert_int_equal(sl_lookup_add(&lookup, (sl_vec){i & 7, i >> 3 & 7, i >> 6 & 7}, i),
                         i % 512);
    }
    assert_int_equal(sl_lookup_find(&lookup, (sl_vec){-0.0, 1, 0}), 8);
    assert_int_equal(sl_lookup_find(&lookup, (sl_vec){0, nextafter(1, 2), 0}), -1);
    sl_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_index_of_an_exact_position_is_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
