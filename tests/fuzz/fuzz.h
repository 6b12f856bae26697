/* What the fuzz targets share. */
#ifndef SL_TESTS_FUZZ_H
#define SL_TESTS_FUZZ_H

#undef NDEBUG
#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/text.h"
#include "io/import/draft.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The path of a file in memory that holds the input. */
static inline const char *as_file(const uint8_t *data, size_t size) {
    static int file = -1;
    static char path[32];
    file = file < 0 ? memfd_create("input", 0) : file;
    if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) != (ssize_t)size) {
        abort();
    }
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    return path;
}

static inline void check_utf8(const char *text) {
    for (size_t length; *text; text += length) {
        uint32_t character;
        length = sl_text_decode(text, &character);
        assert(length);
    }
}

/* Whatever the input, a stack that is accepted is well formed. */
static inline void check_stack(const sl_stack *stack) {
    assert(isfinite(stack->slice_thickness) && stack->slice_thickness >= 0);
    for (size_t c = 0; c < stack->contour_count; c++) {
        assert(stack->offsets[0] == 0 && stack->offsets[c] < stack->offsets[c + 1]);
        assert(!stack->parts || (size_t)stack->parts[c] < stack->contour_count);
        for (int64_t i = 3 * stack->offsets[c]; i < 3 * stack->offsets[c + 1]; i++) {
            assert(isfinite(stack->points[i]));
        }
    }
}

static inline void check_draft(const sl_draft *draft) {
    sl_stack stack = sl_draft_stack(draft, "");
    check_stack(&stack);
    assert(!stack.contour_count ||
           stack.offsets[stack.contour_count] == (int64_t)draft->points.count);
}

#endif
