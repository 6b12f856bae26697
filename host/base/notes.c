#include "base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    REMARKS_A_CAUSE = 4
};

static void append(char *text, size_t size, const char *remark) {
    size_t length = strlen(text);
    snprintf(text + length, size - length, "%s%s", length ? "; " : "", remark);
}

void sl_notes_add(sl_notes *notes, sl_status status, sl_cause cause, const char *format, ...) {
    if (notes->status == SL_STATUS_FAILED) {
        return;
    }
    if (status == SL_STATUS_FAILED) {
        *notes = (sl_notes){0};
    }
    if (status > notes->status) {
        notes->status = status;
    }
    notes->causes |= 1U << cause;
    if (notes->counts[cause]++ < REMARKS_A_CAUSE) {
        char remark[1024];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(remark, sizeof remark, format, arguments);
        va_end(arguments);
        append(notes->text, sizeof notes->text, remark);
    }
}

void sl_notes_store(const sl_notes *notes, sl_result *result) {
    char text[sizeof notes->text + 64 * (size_t)SL_CAUSE_COUNT];
    snprintf(text, sizeof text, "%s", notes->text);
    for (int cause = 0; cause < SL_CAUSE_COUNT; cause++) {
        if (notes->counts[cause] > REMARKS_A_CAUSE) {
            char remark[62];
            snprintf(remark, sizeof remark, "%d more of the kind \"%s\"",
                     notes->counts[cause] - REMARKS_A_CAUSE, sl_cause_name((sl_cause)cause));
            append(text, sizeof text, remark);
        }
    }
    result->status = notes->status;
    result->causes = notes->causes;
    result->message = text[0] ? strdup(text) : NULL;
}
