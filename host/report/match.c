#include "report/match.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/stack.h"
#include "batch/input.h"
#include "io/hdf5/surfaces.h"

enum {
    BATCH_POINTS = 1 << 16
};

typedef struct {
    sl_surfaces_reader *surfaces;
    sl_contours_reader *contours;
    const char *surfaces_path, *contours_path;
    uint64_t digest;
} pair;

#define MISMATCH(files, error, format, ...)                                                        \
    SL_FAIL(error, SL_ERROR_INPUT, "%s is not what %s was fitted from: " format,                   \
            (files)->contours_path, (files)->surfaces_path, __VA_ARGS__)

/* `index` counts in the contours file. */
static sl_code check_stack(const pair *files, size_t index, const sl_stack *stack,
                           sl_error *error) {
    size_t first = (size_t)sl_surfaces_reader_origin(files->surfaces)->first_stack;
    const char *name =
        index < first ? NULL : sl_surfaces_reader_name(files->surfaces, index - first);
    if (!name) {
        return SL_OK; /* it is another shard's */
    }
    if (strcmp(stack->name, name) != 0) {
        return MISMATCH(files, error, "its stack %zu is '%.200s', not '%.200s'", index, stack->name,
                        name);
    }
    sl_result result;
    SL_TRY(sl_surfaces_reader_read(files->surfaces, index - first, false, &result, error));
    size_t fitted = result.point_count; /* 0 if the file does not say */
    size_t points = sl_stack_points(stack);
    bool differs = result.surface_count && fitted && points != fitted;
    sl_result_free(&result);
    if (differs) {
        return MISMATCH(files, error, "its stack %zu '%.200s' has %zu points, not %zu", index, name,
                        points, fitted);
    }
    return SL_OK;
}

static sl_code check_batch(pair *files, size_t first, size_t end, sl_error *error) {
    sl_contours batch;
    SL_TRY(sl_input_read(files->contours, first, end, &batch, error));
    sl_code code = SL_OK;
    for (size_t i = 0; i < batch.count && code == SL_OK; i++) {
        files->digest += sl_input_stack_digest(&batch, first, i);
        code = check_stack(files, first + i, &batch.stacks[i], error);
    }
    sl_contours_free(&batch);
    return code;
}

sl_code sl_match_check(sl_surfaces_reader *surfaces, const char *surfaces_path,
                       sl_contours_reader *contours, const char *contours_path, sl_error *error) {
    pair files = {surfaces, contours, surfaces_path, contours_path, 0};
    const sl_origin *origin = sl_surfaces_reader_origin(surfaces);
    size_t count = sl_contours_reader_count(contours);
    size_t fitted =
        origin->shard_count ? (size_t)origin->input_stacks : sl_surfaces_reader_count(surfaces);
    if (count != fitted) {
        return MISMATCH(&files, error, "its number of stacks is %zu, not %zu", count, fitted);
    }
    for (size_t first = 0, end; first < count; first = end) {
        end = sl_input_batch_end(contours, first, count, BATCH_POINTS);
        SL_TRY(check_batch(&files, first, end, error));
    }
    if (origin->input_digest[0] && strtoull(origin->input_digest, NULL, 16) != files.digest) {
        return MISMATCH(&files, error, "the contours differ (digest %016" PRIx64 ", not %s)",
                        files.digest, origin->input_digest);
    }
    return SL_OK;
}
