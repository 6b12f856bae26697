#include "batch/input.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "io/journal/digest.h"
#include "stackloft/import.h"

enum {
    STACK_WEIGHT = 64, /* what a stack costs beyond its points, in points */
    DIGEST_POINTS = 1 << 15
};

size_t sl_input_batch_end(const sl_contours_reader *reader, size_t first, size_t end,
                          uint64_t points) {
    uint64_t limit = sl_contours_reader_points_before(reader, first) + points;
    size_t last = first + 1;
    while (last < end &&
           sl_contours_reader_points_before(reader, last + 1) + STACK_WEIGHT * (last - first) <=
               limit) {
        last++;
    }
    return last;
}

sl_code sl_input_read(sl_contours_reader *reader, size_t first, size_t end, sl_contours *contours,
                      sl_error *error) {
    errno = 0;
    sl_code code = sl_contours_reader_read(reader, first, end - first, contours, error);
    bool passing = errno == EIO || errno == ESTALE || errno == ETIMEDOUT || errno == ENOTCONN ||
                   errno == ENOMEM;
    return code == SL_ERROR_INPUT && passing ? SL_ERROR_IO : code;
}

static uint64_t digest_text(const char *text, uint64_t seed) {
    return sl_digest(text, text ? strlen(text) : 0, seed);
}

uint64_t sl_input_stack_digest(const sl_contours *contours, size_t first, size_t index) {
    const sl_stack *stack = &contours->stacks[index];
    size_t count = stack->contour_count;
    uint64_t digest = sl_digest(&stack->slice_thickness, sizeof(double), first + index);
    digest = digest_text(contours->refusals[index], digest_text(stack->name, digest));
    const char *doubt;
    bool matters = sl_contours_doubt(contours, index, &doubt);
    if (doubt) {
        digest = digest_text(doubt, digest + matters);
    }
    if (count == 0) {
        return digest;
    }
    digest = sl_digest(stack->offsets, (count + 1) * sizeof *stack->offsets, digest);
    digest = sl_digest(stack->parts, stack->parts ? count * sizeof *stack->parts : 0, digest);
    return sl_digest(stack->points, (size_t)stack->offsets[count] * 3 * sizeof(double), digest);
}

sl_code sl_input_digest(sl_contours_reader *reader, size_t first, size_t end, uint64_t *sum,
                        sl_error *error) {
    while (first < end) {
        sl_contours contours;
        size_t last = sl_input_batch_end(reader, first, end, DIGEST_POINTS);
        SL_TRY(sl_input_read(reader, first, last, &contours, error));
        for (size_t i = 0; i < contours.count; i++) {
            *sum += sl_input_stack_digest(&contours, first, i);
        }
        sl_contours_free(&contours);
        first = last;
    }
    return SL_OK;
}
