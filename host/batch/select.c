#include "batch/select.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

static bool is_index(const char *text) {
    return text[0] == '~' && text[1] && !text[1 + strspn(text + 1, "0123456789")];
}

sl_code sl_select_stacks(const sl_surfaces_reader *reader, const char *path, const char *wanted,
                         sl_selection *selection, sl_error *error) {
    size_t total = sl_surfaces_reader_count(reader);
    *selection = (sl_selection){0};
    for (size_t stack = total; stack-- > 0;) {
        if (strcmp(sl_surfaces_reader_name(reader, stack), wanted) == 0) {
            *selection = (sl_selection){stack, selection->count + 1};
        }
    }
    if (selection->count) {
        return SL_OK;
    }
    if (!is_index(wanted)) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: no stack is named '%.200s'; 'stackloft export --format csv' lists them",
                       path, wanted);
    }
    *selection = (sl_selection){strtoull(wanted + 1, NULL, 10), 1};
    if (selection->first >= total) {
        return SL_FAIL(error, SL_ERROR_INPUT,
                       "%s: no stack has the index %.200s; it has %zu, counted from 0", path,
                       wanted + 1, total);
    }
    return SL_OK;
}
