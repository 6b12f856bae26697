/* Finding the stacks in a file that has no offsets: any group or cell array of contours is one, and
 * so is any dense array. Where it cannot be told what is a contour, the file is refused. */
#ifndef SL_IO_HDF5_CONTOURS_SURVEY_H
#define SL_IO_HDF5_CONTOURS_SURVEY_H

#include "io/hdf5/contours/layout.h"

typedef struct {
    const char *path; /* of its node */
    const char *name;
    int64_t index; /* along the first of four axes, or -1 */
} sl_stack_place;

/* Starts zeroed. */
typedef struct {
    sl_stack_place *places; /* one for each stack of the reader */
    size_t capacity;
    sl_arena strings;
    bool has_rows, has_columns; /* how the contours that are not [3, 3] lie */
} sl_survey;

/* Adds every stack to the reader, and sets its layout. */
sl_code sl_survey_take(sl_contours_reader *reader, sl_survey *survey, sl_error *error);
void sl_survey_free(sl_survey *survey);

#endif
