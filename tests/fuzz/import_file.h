/* Importing one input through the public functions. */
#ifndef SL_TESTS_FUZZ_IMPORT_FILE_H
#define SL_TESTS_FUZZ_IMPORT_FILE_H

#include <limits.h>

#include "fuzz.h"
#include "stackloft/import.h"

static char folder[PATH_MAX / 2];

static inline void remove_folder(void) {
    rmdir(folder);
}

/* Writes a file into a folder of this process's own. A detached header can reach nothing else. */
static inline void write_file(const char *name, const uint8_t *data, size_t size,
                              char path[PATH_MAX]) {
    if (!*folder) {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/stackloft-fuzz-XXXXXX", parent ? parent : "/tmp");
        if (!mkdtemp(folder) || atexit(remove_folder) != 0) {
            abort();
        }
    }
    snprintf(path, PATH_MAX, "%s/%s", folder, name);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0) {
        abort();
    }
}

/* The input is the file `name`. For headers that need them, it is also its own voxels. */
static inline void import_file(const char *name, const uint8_t *data, size_t size) {
    char path[PATH_MAX], voxels[PATH_MAX];
    write_file(name, data, size, path);
    write_file("input.img", data, size, voxels);
    sl_importer *importer;
    if (sl_importer_open(&importer, NULL) != SL_OK) {
        abort();
    }
    sl_importer_set_labels(importer, size % 2);
    sl_importer_set_gaps(importer, (sl_gap_policy)(size / 2 % 3), NULL);
    sl_contours contours;
    sl_importer_read(importer, (const char *[]){path}, 1, &contours, NULL);
    for (size_t s = 0; s < contours.count; s++) {
        const char *doubt;
        sl_contours_doubt(&contours, s, &doubt);
        check_utf8(doubt ? doubt : "");
        check_utf8(contours.stacks[s].name);
        check_stack(&contours.stacks[s]);
    }
    sl_contours_free(&contours);
    sl_importer_close(importer);
    unlink(path);
    unlink(voxels);
}

#endif
