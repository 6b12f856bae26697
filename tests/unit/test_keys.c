#include "check.h"

#include "io/import/keys.h"

static void keeps_every_number_as_it_grows(void **state) {
    (void)state;
    sl_keys keys = {0};
    assert_int_equal(sl_keys_get(&keys, 0), 0);
    for (uint64_t n = 0; n < 20000; n++) {
        size_t *value = sl_keys_at(&keys, n % 10000 << 32);
        require(value);
        *value += n + 1;
    }
    assert_int_equal(keys.count, 10000);
    for (uint64_t n = 0; n < 10000; n++) {
        assert_int_equal(sl_keys_get(&keys, n << 32), 2 * n + 10002);
        assert_int_equal(sl_keys_get(&keys, (n << 32) + 1), 0);
    }
    free(keys.slots);
}

static void hashes_depend_on_seed_order_and_length(void **state) {
    (void)state;
    uint64_t hash = sl_keys_hash(0, "ab", 2);
    assert_int_not_equal(hash, sl_keys_hash(1, "ab", 2));
    assert_int_not_equal(hash, sl_keys_hash(0, "ba", 2));
    assert_int_not_equal(hash, sl_keys_hash(0, "ab", 3));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(keeps_every_number_as_it_grows),
                                       cmocka_unit_test(hashes_depend_on_seed_order_and_length)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
