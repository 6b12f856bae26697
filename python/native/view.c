/* The report's page, as text in memory. */
#include <stdlib.h>

#include "base/error.h"
#include "bridge.h"
#include "io/report/page.h"
#include "report/thin.h"

enum {
    MOST_POINTS = 400000 /* of the nets of one solid, and of its contours */
};

static bool add_shape(FILE *stream, size_t index, sl_solid *solid, const sl_stack *stack) {
    sl_page_shape shape;
    if (!sl_thin_shape(&solid->result, stack, MOST_POINTS, &shape)) {
        return false;
    }
    shape.links = solid->topology.links;
    char *text = sl_page_shape_encode(&shape);
    if (!text) {
        return false;
    }
    sl_page_add_shape(stream, index, text);
    free(text);
    return true;
}

static bool write_page(FILE *stream, sl_solid *const *solids, const sl_stack *stacks,
                       size_t count) {
    const sl_origin origin = sl_origin_make(&solids[0]->settings);
    sl_page_begin(stream, "solids", "contours", &origin);
    for (size_t i = 0; i < count; i++) {
        sl_page_add_stack(stream, i, stacks[i].name ? stacks[i].name : "", &solids[i]->result);
    }
    sl_page_end_stacks(stream);
    size_t *drawn = calloc(count + 1, sizeof *drawn);
    bool whole = drawn != NULL;
    for (size_t i = 0; whole && i < count; i++) {
        drawn[i] = i;
        whole = add_shape(stream, i, solids[i], &stacks[i]);
    }
    if (whole) {
        sl_page_end(stream, drawn, count, 0);
    }
    free(drawn);
    return whole && !ferror(stream);
}

sl_code sl_python_page(sl_solid *const *solids, const sl_stack *stacks, size_t count, char **page,
                       sl_error *error) {
    size_t length;
    FILE *stream = open_memstream(page, &length);
    if (!stream) {
        return SL_FAIL_MEMORY(error);
    }
    bool whole = write_page(stream, solids, stacks, count);
    if (fclose(stream) != 0 || !whole) {
        free(*page);
        *page = NULL;
        return SL_FAIL_MEMORY(error);
    }
    return SL_OK;
}
