/* Between the contours reader and the layouts that it knows. */
#ifndef SL_IO_HDF5_CONTOURS_LAYOUT_H
#define SL_IO_HDF5_CONTOURS_LAYOUT_H

#include "io/hdf5/h5.h"

enum {
    SL_INDEX_BYTES = 24 /* room to spell any index */
};

/* Where a stack starts. */
typedef struct {
    uint64_t points, contours; /* before it */
    int64_t oversized;         /* a contour of it that has too many points, or -1 */
} sl_stack_start;

struct sl_contours_reader {
    sl_h5_file file;
    sl_contours_attributes attributes;
    size_t count, capacity;
    sl_stack_start *starts;      /* [count + 1] */
    sl_h5_dataset names;         /* open if they name the stacks */
    sl_h5_dataset doubts, warns; /* open if the file has them */
    char axes[16];

    /* Set by the layout. `read` fills zeroed stacks, none of which is beyond a limit. */
    const char *layout;
    void *state;
    sl_code (*read)(sl_contours_reader *reader, size_t first, size_t count, sl_stack *stacks,
                    sl_arena *arena, sl_error *error);
    const char *(*name)(const sl_contours_reader *reader, size_t stack); /* may be NULL */
    void (*close)(void *state);
};

/* Makes room for this many stacks in all, for a layout that knows their number. */
sl_code sl_contours_reserve(sl_contours_reader *reader, size_t stacks, sl_error *error);

/* Adds a stack with no contours; adds a contour to the last stack. */
sl_code sl_contours_add_stack(sl_contours_reader *reader, sl_error *error);
void sl_contours_add_contour(sl_contours_reader *reader, uint64_t points);

/* Opens /names, which must have one text for each stack. */
sl_code sl_contours_open_names(sl_contours_reader *reader, sl_error *error);

#endif
