#include "check.h"

#include "base/random.h"
#include "io/hdf5/lzf.h"

static void unpacks_literals_and_overlapping_copies(void **state) {
    (void)state;
    const unsigned char packed[] = {1, 'a', 'b', 1 << 5, 1, 7 << 5, 1, 0};
    unsigned char out[15];
    assert_int_equal(sl_lzf_unpack(packed, sizeof packed, out), sizeof out);
    assert_memory_equal(out, "ababaaaaaaaaaaa", sizeof out);
    assert_int_equal(sl_lzf_unpack(packed, sizeof packed - 1, out), 0);
    assert_int_equal(sl_lzf_unpack(packed + 3, 2, out), 0);
}

/* The buffers are exact, so that a sanitizer sees any overrun. */
static void fills_what_it_measured_from_any_bytes(void **state) {
    (void)state;
    uint64_t random = 1;
    int sound = 0;
    for (int trial = 0; trial < 50000; trial++) {
        int size = sl_random_int(&random, 1, 16);
        unsigned char *in = malloc(size);
        require(in);
        for (int i = 0; i < size; i++) {
            in[i] = (unsigned char)(sl_random_next(&random) & (i % 3 ? 0x03 : 0xE3));
        }
        size_t measured = sl_lzf_unpack(in, size, NULL);
        unsigned char *out = measured > 0 ? malloc(measured) : NULL;
        assert_int_equal(sl_lzf_unpack(in, size, out), measured);
        sound += measured > 0;
        free(out);
        free(in);
    }
    assert_in_range(sound, 500, 45000);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(unpacks_literals_and_overlapping_copies),
                                       cmocka_unit_test(fills_what_it_measured_from_any_bytes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
