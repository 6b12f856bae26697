#include "check.h"

#include <string.h>

#include "batch/progress.h"

static void a_log_gets_ever_rarer_lines_with_the_rate_of_this_run(void **state) {
    (void)state;
    char *text;
    size_t size;
    FILE *log = open_memstream(&text, &size);
    require(log);
    /* Half was done by an earlier run; this one does 2 stacks a second. */
    sl_progress progress =
        sl_progress_start(log, (sl_amount){16000, 1600000}, (sl_amount){8000, 800000}, 50);
    for (size_t second = 0; second <= 3600; second++) {
        size_t stacks = 8000 + 2 * second;
        sl_progress_update(&progress, (sl_amount){stacks, 100 * stacks}, 50 + (double)second);
        sl_progress_clear(&progress);
    }
    fclose(log);
    static const char first[] = "50%, 8010/16000 stacks, 2.00 stacks/s, 1:06:35 left\n"
                                "50%, 8030/16000 stacks, 2.00 stacks/s, 1:06:25 left\n";
    assert_memory_equal(text, first, strlen(first));
    require(!strpbrk(text, "\r\033"));
    int lines = 0;
    for (size_t i = 0; i < size; i++) {
        lines += text[i] == '\n';
    }
    assert_int_equal(lines, 16); /* 6 up to 315 s, then one every 300 */
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_log_gets_ever_rarer_lines_with_the_rate_of_this_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
