#include "check.h"
#include "empty_folder.h"

#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "io/file/output.h"

static sl_error error;

static void put(const char *path, const char *text, bool replace) {
    sl_output output;
    require(sl_output_open(path, replace, &output, &error) == SL_OK);
    fputs(text, output.stream);
    assert_int_equal(sl_output_finish(&output, &error), SL_OK);
    sl_output_close(&output);
}

static void expect(const char *path, const char *text) {
    char held[16] = "";
    FILE *file = fopen(path, "r");
    require(file && fgets(held, sizeof held, file));
    fclose(file);
    assert_string_equal(held, text);
}

static void replaces_only_when_asked_and_finished(void **state) {
    (void)state;
    sl_output output;
    put("a", "old", false);
    assert_int_equal(sl_output_open("a", false, &output, &error), SL_ERROR_IO);
    require(sl_output_open("a", true, &output, &error) == SL_OK);
    fputs("abandoned", output.stream);
    sl_output_close(&output);
    expect("a", "old");
    assert_int_equal(chmod("a", 0600), 0);
    put("a", "new", true);
    expect("a", "new");
    struct stat status;
    require(stat("a", &status) == 0);
    assert_int_equal(status.st_mode & 0777, 0600);
    assert_int_equal(files_in_folder(), 1);
}

static void keeps_a_file_that_appears_meanwhile(void **state) {
    (void)state;
    sl_output output;
    require(sl_output_open("a", false, &output, &error) == SL_OK);
    put("b", "theirs", false);
    assert_int_equal(rename("b", "a"), 0);
    assert_int_equal(sl_output_finish(&output, &error), SL_ERROR_IO);
    sl_output_close(&output);
    expect("a", "theirs");
    assert_int_equal(files_in_folder(), 1);
}

static void refuses_a_second_writer(void **state) {
    (void)state;
    sl_output first, second;
    require(sl_output_open("a", true, &first, &error) == SL_OK);
    assert_int_equal(sl_output_open("a", true, &second, &error), SL_ERROR_IO);
    assert_non_null(strstr(error.text, "another run"));
    assert_int_equal(sl_output_finish(&first, &error), SL_OK);
    sl_output_close(&first);
}

static void clears_what_a_killed_run_left(void **state) {
    (void)state;
    if (fork() == 0) {
        sl_output output;
        _exit(sl_output_open("a", false, &output, &error));
    }
    wait(NULL);
    assert_int_equal(files_in_folder(), 1);
    put("a", "new", false);
    assert_int_equal(files_in_folder(), 1);
}

static void knows_links_and_special_files(void **state) {
    (void)state;
    put("a", "old", false);
    require(symlink("a", "soft") == 0 && link("a", "hard") == 0 && mkfifo("pipe", 0600) == 0);
    assert_int_equal(sl_output_spare("soft", "hard", &error), SL_ERROR_IO);
    assert_int_equal(sl_output_spare("pipe", "a", &error), SL_OK);
    assert_int_equal(sl_output_spare("new", "a", &error), SL_OK);
    assert_int_equal(sl_output_check("pipe", true, &error), SL_ERROR_IO);
    assert_int_equal(sl_output_check(".", true, &error), SL_ERROR_IO);
    put("soft", "new", true);
    expect("a", "new");
}

static void takes_the_longest_name(void **state) {
    (void)state;
    char name[256] = "";
    memset(name, 'n', sizeof name - 1);
    put(name, "text", false);
    expect(name, "text");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_empty_folder(replaces_only_when_asked_and_finished),
        test_in_empty_folder(keeps_a_file_that_appears_meanwhile),
        test_in_empty_folder(refuses_a_second_writer),
        test_in_empty_folder(clears_what_a_killed_run_left),
        test_in_empty_folder(knows_links_and_special_files),
        test_in_empty_folder(takes_the_longest_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
