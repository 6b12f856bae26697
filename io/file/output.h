/* Writing a file so that whatever stands under its name is complete.
 *
 * The bytes go to a hidden file in the same folder. It is locked, so a second writer of the same
 * output is refused, and its name is fixed, so the next run clears what a killed one left. */
#ifndef SL_IO_FILE_OUTPUT_H
#define SL_IO_FILE_OUTPUT_H

#include <stdio.h>

#include "stackloft/core.h"

/* A zeroed output may be closed. */
typedef struct {
    char *path;      /* the final name, with a symbolic link followed */
    char *temporary; /* for a library that writes by path; it must keep the file's inode */
    FILE *stream;    /* on the temporary; its errors are checked by sl_output_finish() */
    bool replace, finished;
} sl_output;

/* Fails if something other than a regular file is at `path`, or anything at all unless `replace`.
 * sl_output_open() does this too; call it to refuse before long work. */
sl_code sl_output_check(const char *path, bool replace, sl_error *error);

/* Fails if `path` is the file `input`, under whatever name. */
sl_code sl_output_spare(const char *path, const char *input, sl_error *error);

/* Whether both paths exist and are one file, through links of either kind. */
bool sl_same_file(const char *a, const char *b);

/* Creates the empty temporary. On failure the output is left zeroed. */
sl_code sl_output_open(const char *path, bool replace, sl_output *output, sl_error *error);

/* Puts the bytes on disk and gives them their name. Unless replacing, a file that has appeared
 * there meanwhile is kept, and this fails. */
sl_code sl_output_finish(sl_output *output, sl_error *error);

/* Must follow either way. Discards a file that was not finished. */
void sl_output_close(sl_output *output);

#endif
