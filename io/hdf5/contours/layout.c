#include "io/hdf5/contours/layout.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/limits.h"
#include "io/hdf5/contours/matlab.h"

sl_code sl_contours_reserve(sl_contours_reader *reader, size_t stacks, sl_error *error) {
    sl_stack_start *grown = realloc(reader->starts, (stacks + 1) * sizeof *grown);
    if (!grown) {
        return SL_FAIL_MEMORY(error);
    }
    reader->starts = grown;
    reader->capacity = stacks + 1;
    return SL_OK;
}

sl_code sl_contours_add_stack(sl_contours_reader *reader, sl_error *error) {
    if (reader->count == SL_MAX_FILE_STACKS) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: it has more than the limit of %d stacks",
                       reader->file.path, SL_MAX_FILE_STACKS);
    }
    if (reader->count + 1 == reader->capacity) {
        SL_TRY(sl_contours_reserve(reader, 2 * reader->capacity, error));
    }
    sl_stack_start *start = &reader->starts[reader->count++];
    start->oversized = -1;
    start[1] = *start;
    return SL_OK;
}

void sl_contours_add_contour(sl_contours_reader *reader, uint64_t points) {
    sl_stack_start *start = &reader->starts[reader->count - 1];
    if (points > SL_MAX_CONTOUR_POINTS && start->oversized < 0) {
        start->oversized = (int64_t)(start[1].contours - start->contours);
    }
    start[1].contours++;
    start[1].points += points;
}

sl_code sl_contours_open_names(sl_contours_reader *reader, sl_error *error) {
    SL_TRY(sl_h5_dataset_open(&reader->file, "names", &reader->names, error));
    int64_t count = reader->names.count == 0 ? 0 : sl_matlab_text_count(&reader->names);
    if (count < 0) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: /names is not a list of strings (from MATLAB, save cellstr(names))",
                       reader->file.path);
    }
    if ((size_t)count != reader->count) {
        return SL_FAIL(error, SL_ERROR_INPUT, "%s: /names has %lld names for %zu stacks",
                       reader->file.path, (long long)count, reader->count);
    }
    return SL_OK;
}
