/* Running a test with an empty folder of its own as the current one. */
#ifndef SL_TESTS_EMPTY_FOLDER_H
#define SL_TESTS_EMPTY_FOLDER_H

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "check.h"

/* Counts the files of the current folder, hidden ones too, and removes them if asked. */
static inline int sweep_folder(int removing) {
    DIR *folder = opendir(".");
    require(folder);
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            count += !removing || unlink(entry->d_name) == 0;
        }
    }
    closedir(folder);
    return count;
}

static inline int files_in_folder(void) {
    return sweep_folder(0);
}

static inline int enter_empty_folder(void **state) {
    const char *parent = getenv("TMPDIR");
    char *path;
    require(asprintf(&path, "%s/stackloft-XXXXXX", parent ? parent : "/tmp") > 0);
    require(mkdtemp(path) && chdir(path) == 0);
    *state = path;
    return 0;
}

static inline int leave_folder(void **state) {
    sweep_folder(1);
    int failed = chdir("/") || rmdir(*state);
    free(*state);
    return failed;
}

#define test_in_empty_folder(test)                                                                 \
    cmocka_unit_test_setup_teardown(test, enter_empty_folder, leave_folder)

#endif
