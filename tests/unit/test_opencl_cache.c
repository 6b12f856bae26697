/* The cache of compiled kernels, in a home folder of its own. */
#include <ftw.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "backend/opencl/cache.h"
#include "check.h"

#define ENTRY ".cache/stackloft/0000000000000007.bin"

static char home[64];
static unsigned char binary[50000];

static bool holds(uint64_t key) {
    size_t size = 0;
    unsigned char *loaded = sl_cl_cache_load(key, &size);
    bool same = loaded && size == sizeof binary && memcmp(loaded, binary, size) == 0;
    free(loaded);
    return same;
}

static void assert_miss(uint64_t key) {
    size_t size;
    assert_null(sl_cl_cache_load(key, &size));
}

static void keys_tell_texts_apart(void **state) {
    (void)state;
    uint64_t key = sl_cl_cache_key((const char *[]){"ab", "c", NULL});
    assert_true(key == sl_cl_cache_key((const char *[]){"ab", "c", NULL}));
    assert_true(key != sl_cl_cache_key((const char *[]){"a", "bc", NULL}));
    assert_true(key != sl_cl_cache_key((const char *[]){"ab", "d", NULL}));
}

static void follows_the_xdg_rules(void **state) {
    (void)state;
    setenv("XDG_CACHE_HOME", "relative", 1);
    sl_cl_cache_store(7, binary, sizeof binary);
    assert_true(holds(7));
    assert_int_equal(access(ENTRY, R_OK), 0);
    setenv("XDG_CACHE_HOME", home, 1);
    assert_miss(7);
    sl_cl_cache_store(7, binary, sizeof binary);
    assert_int_equal(access("stackloft/0000000000000007.bin", R_OK), 0);
}

static void damage_is_a_miss_until_stored_again(void **state) {
    (void)state;
    const off_t sizes[] = {0, 8, 9, sizeof binary, sizeof binary + 7, sizeof binary + 9, 1L << 30};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        sl_cl_cache_store(7, binary, sizeof binary);
        assert_true(holds(7));
        require(truncate(ENTRY, sizes[i]) == 0);
        assert_miss(7);
    }
    sl_cl_cache_store(7, binary, sizeof binary);
    FILE *file = fopen(ENTRY, "r+");
    require(file && fputc(~binary[0], file) != EOF && fclose(file) == 0);
    assert_miss(7);
    sl_cl_cache_store(8, binary, sizeof binary);
    require(rename(".cache/stackloft/0000000000000008.bin", ENTRY) == 0);
    assert_miss(7);
    require(unlink(ENTRY) == 0 && mkfifo(ENTRY, 0600) == 0);
    assert_miss(7);
}

static void works_without_a_home(void **state) {
    (void)state;
    char missing[96];
    snprintf(missing, sizeof missing, "%s/missing", home);
    const char *const homes[] = {missing, "/dev/null", ""};
    for (int i = 0; i < 4; i++) {
        require((i < 3 ? setenv("HOME", homes[i], 1) : unsetenv("HOME")) == 0);
        sl_cl_cache_store(7, binary, sizeof binary);
        assert_miss(7);
    }
    assert_int_not_equal(access(missing, F_OK), 0);
}

static void *store_and_load(void *unused) {
    (void)unused;
    for (int i = 0; i < 50; i++) {
        sl_cl_cache_store(7, binary, sizeof binary);
        if (!holds(7)) {
            return NULL;
        }
    }
    return binary;
}

static void an_entry_is_whole_while_others_write_it(void **state) {
    (void)state;
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) {
        require(pthread_create(&threads[i], NULL, store_and_load, NULL) == 0);
    }
    for (int i = 0; i < 4; i++) {
        void *whole;
        require(pthread_join(threads[i], &whole) == 0 && whole);
    }
}

static int enter_home(void **state) {
    (void)state;
    snprintf(home, sizeof home, "/tmp/stackloft-home-XXXXXX");
    return !mkdtemp(home) || chdir(home) || setenv("HOME", home, 1) || unsetenv("XDG_CACHE_HOME");
}

static int remove_one(const char *path, const struct stat *facts, int type, struct FTW *walk) {
    (void)facts, (void)type, (void)walk;
    return remove(path);
}

static int leave_home(void **state) {
    (void)state;
    return chdir("/") || nftw(home, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

#define AT_HOME(test) cmocka_unit_test_setup_teardown(test, enter_home, leave_home)

int main(void) {
    for (size_t i = 0; i < sizeof binary; i++) {
        binary[i] = (unsigned char)(i % 251);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_tell_texts_apart),          AT_HOME(follows_the_xdg_rules),
        AT_HOME(damage_is_a_miss_until_stored_again),     AT_HOME(works_without_a_home),
        AT_HOME(an_entry_is_whole_while_others_write_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
